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

/* The segment after this one, or after {0} the first. Its `start` is NULL past the last. */
struct hl7_part hl7_next_segment(const struct hl7 *message, struct hl7_part segment);
bool hl7_segment_is(const struct hl7 *message, struct hl7_part segment, const char *name);

/* Numbered as the standard does, from 1. The second is of the first segment with that name. */
struct hl7_part hl7_field_of(const struct hl7 *message, struct hl7_part segment, int number);
struct hl7_part hl7_field(const struct hl7 *message, const char *segment, int number);

/* The nth piece between delimiters, from 1. Its `start` is NULL past the last. */
struct hl7_part hl7_piece(struct hl7_part part, char delimiter, int number);

/* Takes the first piece off `rest`, whose `start` is NULL after the last. */
struct hl7_part hl7_take_piece(struct hl7_part *rest, char delimiter);

/* A component's first subcomponent, in a field's first repetition, unescaped. The caller frees it. */
char *hl7_value(const struct hl7 *message, struct hl7_part field, int component);

/* Whether the field is "", which tells the receiver to delete its value. hl7_value gives that as empty. */
bool hl7_is_null(const struct hl7 *message, struct hl7_part field);

/* A DTM of at least the day. With no offset it has that of MSH-7, or else is local. `span` is 0 for a time
 * with minutes, and otherwise the length of the hour or the day that begins at `time`. */
bool hl7_parse_time(const struct hl7 *message, const char *text, int64_t now, int64_t *time, int64_t *span);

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
