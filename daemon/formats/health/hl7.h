/* HL7 version 2 as text: reading a message of 2.3 to 2.8, acknowledging it, and MLLP's frames. */
#pragma once

#include "base/buffer.h"

#include <stdint.h>

struct hl7 {
    char *text; /* UTF-8, with a CR after each segment */
    char field, component, repetition, escape, subcomponent;
    const char *encoding; /* in which it came, as iconv names it */
};

/* A piece of a message, still escaped. Empty if there is none. */
struct hl7_part {
    const char *start;
    size_t length;
};

/* NULL, or why it can't be read. Free it either way. */
const char *hl7_read(const char *bytes, size_t length, struct hl7 *message);
void hl7_free(struct hl7 *message);

/* Of the first segment with that name. Numbered as the standard does, from 1. */
struct hl7_part hl7_field(const struct hl7 *message, const char *segment, int number);

/* The nth piece between delimiters, from 1. Its `start` is NULL past the last. */
struct hl7_part hl7_piece(struct hl7_part part, char delimiter, int number);

/* Takes the first piece off `rest`, whose `start` is NULL after the last. */
struct hl7_part hl7_take_piece(struct hl7_part *rest, char delimiter);

/* A component's first subcomponent, in a field's first repetition, unescaped. The caller frees it. */
char *hl7_value(const struct hl7 *message, struct hl7_part field, int component);

/* A DTM of at least the minute. With no offset it is local. */
bool hl7_parse_time(const char *text, int64_t now, int64_t *time);

/* For messages with the usual delimiters. NULL adds nothing. */
void hl7_add_text(struct buffer *out, const char *text);
void hl7_add_time(struct buffer *out, int64_t time);

enum hl7_verdict {
    HL7_ACCEPTED,
    HL7_WRONG,   /* its content: sending it again won't help */
    HL7_REFUSED, /* it can't be read */
    HL7_LATER,   /* our trouble: send it again */
};

/* In the message's own delimiters and mode. `why` is ours, in plain words, or NULL. */
void hl7_add_ack(struct buffer *out, const struct hl7 *message, enum hl7_verdict verdict, const char *why,
                 const char *control_id, int64_t now);

enum {
    MLLP_LONGEST = 4 * 1024 * 1024
};
#define MLLP_START "\x0B"
#define MLLP_END "\x1C\r"

/* Moves the first whole frame's content out of what has been received, and drops whatever came before it. */
bool mllp_take_frame(struct buffer *received, struct buffer *frame);
