//! A codec between attribute trees and BER for INAP, CAMEL and MAP.
