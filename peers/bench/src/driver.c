/* Decodes and frees the file `message` as many times as each line of input says, then writes a dot.
 * With WRAPPED the value lies in an OCTET STRING, which is opened too. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "OCTET_STRING.h"
#include "Root.h"

static unsigned char message[4096], again[4096];

static void *decode(asn_TYPE_descriptor_t *type, const void *octets, size_t size) {
    void *value = NULL;
    asn_dec_rval_t outcome = ber_decode(NULL, type, &value, octets, size);
    if (outcome.code != RC_OK || outcome.consumed != size) exit(1);
    return value;
}

/* With `check`, the value must encode to the same octets, so that nothing was passed over. */
static void decode_message(const unsigned char *octets, size_t size, int check) {
    OCTET_STRING_t *wrapper = WRAPPED ? decode(&asn_DEF_OCTET_STRING, octets, size) : NULL;
    if (wrapper) {
        octets = wrapper->buf;
        size = wrapper->size;
    }
    void *value = decode(&asn_DEF_Root, octets, size);
    if (check) {
        asn_enc_rval_t written = der_encode_to_buffer(&asn_DEF_Root, value, again, sizeof again);
        if (written.encoded != size || memcmp(again, octets, size)) exit(1);
    }
    ASN_STRUCT_FREE(asn_DEF_Root, value);
    if (wrapper) ASN_STRUCT_FREE(asn_DEF_OCTET_STRING, wrapper);
}

int main(void) {
    size_t size = fread(message, 1, sizeof message, fopen("message", "rb"));
    decode_message(message, size, 1);
    for (unsigned times; scanf("%u", &times) == 1; fflush(stdout)) {
        while (times--) decode_message(message, size, 0);
        putchar('.');
    }
}
