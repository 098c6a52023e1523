//! The rules, and the clause that each rests on.
//!
//! A rule applies to a protocol only where it has a clause for it. INAP has the rules that X.880
//! and the comments in the ASN.1 of EN 301 140-1 and Q.1248.3 state. It has none from the text of
//! Q.774 or from its own procedures.

/// The text that governs a message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Protocol {
    /// In a rule: every user of TCAP. Of a message: its protocol is not known.
    #[default]
    Tcap,
    Camel,
    /// CAMEL's control of short messages. Where it has no clause of its own, that of CAMEL holds.
    Sms,
    Inap,
    Map,
}

/// Something that the messages of a dialogue must keep to.
#[derive(Debug, PartialEq, Eq)]
pub struct Rule {
    name: &'static str,
    meaning: &'static str,
    clauses: &'static [(Protocol, &'static str)],
}

impl Rule {
    /// Every rule.
    ///
    /// ```
    /// use sigcodec_capture::calls::Rule;
    ///
    /// let rule = Rule::all().find(|rule| rule.name() == "event-mode").unwrap();
    /// assert_eq!(rule.clauses().next(), Some(("CAMEL", "TS 29.078 §11.18.1.1")));
    /// ```
    pub fn all() -> impl ExactSizeIterator<Item = &'static Self> {
        ALL.iter().copied()
    }

    /// The name that findings have as `rule`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What breaks the rule.
    pub fn meaning(&self) -> &'static str {
        self.meaning
    }

    /// Each protocol that the rule applies to, with the clause that says so.
    pub fn clauses(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.clauses.iter().map(|&(protocol, clause)| {
            let name = match protocol {
                Protocol::Tcap => "all",
                Protocol::Camel => "CAMEL",
                Protocol::Sms => "CAMEL SMS",
                Protocol::Inap => "INAP",
                Protocol::Map => "MAP",
            };
            (name, clause)
        })
    }

    /// Whether the messages that were seen break it, whatever others the capture lacks.
    pub(super) fn is_certain(&self) -> bool {
        const CERTAIN: [&Rule; 12] = [
            AFTER_END,
            CONTEXT_VERSION_1,
            OPERATION_NOT_IN_CONTEXT,
            WRONG_INVOKER,
            LINKED_ID_MISSING,
            RESULT_SEGMENTED,
            ERROR_IN_CONTINUE,
            INITIAL_DP_LATE,
            AFTER_RELEASE,
            EVENT_LEG,
            TIME_EXCEEDS_CLOCK,
            REPORT_ORDER,
        ];
        CERTAIN.iter().any(|rule| rule.name == self.name)
    }

    pub(super) fn clause(&self, protocol: Protocol) -> Option<&'static str> {
        let of = |wanted| self.clauses.iter().find(|&&(listed, _)| listed == wanted);
        let of_camel = || of(Protocol::Camel).filter(|_| protocol == Protocol::Sms);
        let found = of(protocol)
            .or_else(of_camel)
            .or_else(|| of(Protocol::Tcap));
        found.map(|&(_, clause)| clause)
    }
}

macro_rules! rules {
    ($($constant:ident $name:literal $meaning:literal $($protocol:ident $clause:literal),+;)+) => {
        $(pub(super) const $constant: &Rule = &Rule {
            name: $name,
            meaning: $meaning,
            clauses: &[$((Protocol::$protocol, $clause)),+],
        };)+
        const ALL: &[&Rule] = &[$($constant),+];
    };
}

rules! {
    // Transactions and contexts.
    AFTER_END "after-end" "a side goes on after its own End or Abort"
        Tcap "Q.772 (1988) §2.1";
    CONTEXT_MISSING "context-missing" "the first answer does not echo the proposed context"
        Camel "TS 29.078 §4.2.1", Map "TS 29.002 §15.2.1";
    CONTEXT_CHANGED "context-changed" "an answer accepts another context than the proposed one"
        Camel "TS 29.078 §14.1.1.3.6", Map "TS 29.002 §15.2.1";
    CONTEXT_OFFERED "context-offered" "a refusal offers another context"
        Camel "TS 29.078 §14.1.1.3.6";
    CONTEXT_LATE "context-late" "an End or Abort names a context after the first answer"
        Camel "TS 29.078 §14.1.1.3.6";
    CONTEXT_VERSION_1 "context-version-1" "a Begin names a context of MAP version 1"
        Map "TS 29.002 §15.2.2";

    // Invokes and their answers.
    OPERATION_NOT_IN_CONTEXT "operation-not-in-context" "the context does not hold the operation"
        Camel "TS 29.078 §14.1.1.4.2", Tcap "X.880 ASN.1, Invoke";
    WRONG_INVOKER "wrong-invoker" "the context gives the operation to the other side"
        Camel "TS 29.078 §14.1.1.4.2", Tcap "X.880 ASN.1, Invoke";
    DUPLICATE_INVOKE_ID "duplicate-invoke-id" "an invoke takes the id of one that is outstanding"
        Tcap "X.880 ASN.1, Invoke";
    LINKED_ID_UNKNOWN "linked-id-unknown" "a linked id names no outstanding invoke"
        Tcap "X.880 ASN.1, Invoke";
    LINKED_NOT_ALLOWED "linked-not-allowed" "the parent does not allow this linked operation"
        Tcap "X.880 ASN.1, Invoke";
    LINKED_ID_MISSING "linked-id-missing" "SpecializedResourceReport has no linked id"
        Camel "TS 29.078 §14.1.1.4.1";
    RESULT_WITHOUT_INVOKE "result-without-invoke" "a result answers no invoke"
        Tcap "X.880 ASN.1, ReturnResult";
    RESULT_UNEXPECTED "result-unexpected" "a result answers an operation of class 2 or 4"
        Tcap "X.880 ASN.1, ReturnResult";
    RESULT_OPERATION "result-operation" "a result has another operation code than its invoke"
        Tcap "X.880 ASN.1, ReturnResult";
    RESULT_EMPTY "result-empty" "a result lacks the value that its operation must return"
        Camel "TS 29.078 §14.1.1.4.2", Map "TS 29.002 §17.1.2";
    RESULT_SEGMENTED "result-segmented" "a result comes in segments"
        Camel "TS 29.078 §14.1.1.4.2";
    RESULT_MISSING "result-missing" "the switch goes on for 10 s without a result that it owes"
        Camel "TS 29.078 §11.1.2.1, §11.15.2.1, §11.21.2.1, §11.22.2.1, §11.31.2.1";
    ERROR_WITHOUT_INVOKE "error-without-invoke" "an error answers no invoke"
        Tcap "X.880 ASN.1, ReturnError";
    ERROR_UNEXPECTED "error-unexpected" "an error answers an operation of class 3 or 4"
        Tcap "X.880 ASN.1, ReturnError";
    ERROR_NOT_LISTED "error-not-listed" "an error is not among those of its operation"
        Tcap "X.880 ASN.1, ReturnError";
    ERROR_IN_CONTINUE "error-in-continue" "the service sends an error and keeps the dialogue open"
        Camel "TS 29.078 §14.1.2.2.1", Sms "TS 29.078 §14.1.2.2.3";
    SECOND_ANSWER "second-answer" "an invoke that has its result or error gets another"
        Tcap "X.880 ASN.1, ReturnResult and ReturnError";

    // The state of the switch.
    INITIAL_DP_LATE "initial-dp-late" "InitialDP is not in the Begin"
        Camel "TS 29.078 §14.1.2.1.1", Sms "TS 29.078 §14.1.2.1.3";
    NOT_WAITING "not-waiting" "an instruction comes while the switch is not waiting for one"
        Camel "TS 29.078 §11.7.2.1, §11.8A.2.1, §11.9.2.1 to §11.12.2.1, §11.17.2.1",
        Sms "TS 29.078 §12.2.2.1, §12.6.2.1, §12.7.2.1", Inap "EN 301 140-1 ASN.1, continue";
    TIMER_WHILE_MONITORING "timer-while-monitoring" "ResetTimer comes while the call is not suspended"
        Camel "TS 29.078 §11.28.2.1", Sms "TS 29.078 §12.8.2.1";
    AFTER_RELEASE "after-release" "the service gives an instruction after its ReleaseCall"
        Camel "TS 29.078 §11.26.2.1", Sms "TS 29.078 §12.6.2.1";
    AFTER_IDLE "after-idle" "an instruction comes after the switch had nothing left to report"
        Camel "TS 29.078 §11.8.3.1, §11.9.2.1, §11.11.2.1, §11.18.2.1",
        Sms "TS 29.078 §12.2.2.1, §12.3.2.1";
    DURING_INTERACTION "during-interaction" "the call is routed or connected anew while a resource is connected"
        Camel "TS 29.078 §11.9.2.1, §11.10.2.1, §11.17.2.1";
    LEGS_DURING_INTERACTION "legs-during-interaction" "a leg is split, moved or disconnected while a resource is connected"
        Camel "TS 29.078 §11.15.2.1, §11.22.2.1, §11.31.2.1";
    DISCONNECT_WITHOUT_RESOURCE "disconnect-without-resource" "DisconnectForwardConnection has nothing to disconnect"
        Camel "TS 29.078 §11.13.2.1", Inap "EN 301 140-1 ASN.1, disconnectForwardConnection";
    ANNOUNCEMENT_WITHOUT_RESOURCE "announcement-without-resource" "an announcement or prompt comes with no resource connected"
        Camel "TS 29.078 §11.23.2.1, §11.25.2.1", Inap "Q.1248.3 ASN.1, playAnnouncement";
    RESOURCE_REPORT_NOT_REQUESTED "resource-report-not-requested" "SpecializedResourceReport was not asked for"
        Camel "TS 29.078 §11.30.1", Inap "Q.1248.3 ASN.1, specializedResourceReport";
    UNKNOWN_LEG "unknown-leg" "a leg above 2 is named with no InitiateCallAttempt"
        Camel "TS 29.078 §4.1.5.2";

    // Events.
    ARMING_WHILE_MONITORING "arming-while-monitoring" "an event is armed to interrupt while the call is not suspended"
        Camel "TS 29.078 §11.27.2.1";
    EVENT_LEG "event-leg" "an event is armed for a leg that cannot have it"
        Camel "TS 29.078 §11.27.1";
    EVENT_NOT_ARMED "event-not-armed" "an event is reported that was never armed for that leg"
        Camel "TS 29.078 §11.18.2.1", Sms "TS 29.078 §12.3.2.1",
        Inap "EN 301 140-1 ASN.1, eventReportBCSM";
    EVENT_DISARMED "event-disarmed" "an event is reported after its arming ended"
        Camel "TS 29.078 §11.27.2.1", Sms "TS 29.078 §12.7.2.1",
        Inap "EN 301 140-1 ASN.1, cancel and eventReportBCSM";
    EVENT_MODE "event-mode" "a report is a request where a notification was armed, or the reverse"
        Camel "TS 29.078 §11.18.1.1", Sms "TS 29.078 §12.3.1.1";

    // Charging.
    PERIOD_PENDING "period-pending" "ApplyCharging comes while the last period has not been reported"
        Camel "TS 29.078 §11.2.2.2";
    CHARGING_NOT_REQUESTED "charging-not-requested" "ApplyChargingReport answers no ApplyCharging"
        Camel "TS 29.078 §11.3.2.1", Inap "EN 301 140-1 ASN.1, applyChargingReport";
    CHARGED_PARTY "charged-party" "a report names another party than its ApplyCharging"
        Camel "TS 29.078 §11.3.1.1";
    TIME_EXCEEDS_GRANT "time-exceeds-grant" "a report adds more time than was granted"
        Camel "TS 29.078 §11.2.1.1";
    TIME_EXCEEDS_CLOCK "time-exceeds-clock" "a report adds more time than has passed"
        Camel "TS 29.078 §11.3.1.1";
    TIME_DECREASED "time-decreased" "the time since the answer is less than in the last report"
        Camel "TS 29.078 §11.3.1.1";
    TIME_WITHOUT_ANSWER "time-without-answer" "time is reported for a call that was not answered"
        Camel "TS 29.078 §11.3.1.1";
    TARIFF_SWITCH_NOT_SET "tariff-switch-not-set" "a tariff switch is reported that was never set"
        Camel "TS 29.078 §11.3.1.1";
    TARIFF_SWITCH_MISSED "tariff-switch-missed" "a report has no tariff switch though one has occurred"
        Camel "TS 29.078 §11.3.1.1";
    CHARGING_REPORT_MISSING "charging-report-missing" "the switch ends the dialogue with a period unreported"
        Camel "TS 29.078 §11.3.2.1, §14.1.2.1.1";
    REPORT_ORDER "report-order" "on release at expiry, call information comes before the charging report"
        Camel "TS 29.078 §11.3.2.1";

    // Call information.
    INFORMATION_NOT_REQUESTED "information-not-requested" "CallInformationReport answers no request for that leg"
        Camel "TS 29.078 §11.6.2.1", Inap "EN 301 140-1 ASN.1, callInformationReport";
    INFORMATION_INCOMPLETE "information-incomplete" "CallInformationReport lacks an item that was requested"
        Camel "TS 29.078 §11.6.2.1", Inap "EN 301 140-1 ASN.1, callInformationRequest";
    INFORMATION_REPORT_MISSING "information-report-missing" "the switch ends the dialogue with requested information unreported"
        Camel "TS 29.078 §11.6.2.1";
}
