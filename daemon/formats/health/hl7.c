#include "formats/health/hl7.h"

#include "base/clock.h"
#include "base/decode.h"
#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct hl7_part hl7_take_piece(struct hl7_part *rest, char delimiter)
{
    const char *end = delimiter ? memchr(rest->start, delimiter, rest->length) : NULL;
    struct hl7_part piece = {rest->start, end ? (size_t)(end - rest->start) : rest->length};
    *rest = end ? (struct hl7_part){end + 1, rest->length - piece.length - 1} : (struct hl7_part){0};
    return piece;
}

struct hl7_part hl7_piece(struct hl7_part part, char delimiter, int number)
{
    for (; part.start; number--) {
        struct hl7_part piece = hl7_take_piece(&part, delimiter);
        if (number == 1)
            return piece;
    }
    return part;
}

struct hl7_part hl7_next_segment(const struct hl7 *message, struct hl7_part segment)
{
    const char *line = segment.start ? segment.start + segment.length + 1 : message->text;
    return line && *line ? (struct hl7_part){line, strcspn(line, "\r")} : (struct hl7_part){0};
}

bool hl7_segment_is(const struct hl7 *message, struct hl7_part segment, const char *name)
{
    return segment.length > 3 && !strncasecmp(segment.start, name, 3) && segment.start[3] == message->field;
}

struct hl7_part hl7_field_of(const struct hl7 *message, struct hl7_part segment, int number)
{
    /* MSH-1 is the delimiter itself. */
    return hl7_piece(segment, message->field, number + !hl7_segment_is(message, segment, "MSH"));
}

struct hl7_part hl7_field(const struct hl7 *message, const char *segment, int number)
{
    struct hl7_part each = hl7_next_segment(message, (struct hl7_part){0});
    while (each.start && !hl7_segment_is(message, each, segment))
        each = hl7_next_segment(message, each);
    return hl7_field_of(message, each, number);
}

static void add_hex_escape(struct buffer *out, const struct hl7 *message, const char *digits, size_t length)
{
    auto_buffer struct buffer bytes = {0};
    for (size_t i = 0;
         i + 1 < length && isxdigit((unsigned char)digits[i]) && isxdigit((unsigned char)digits[i + 1]);
         i += 2)
        buffer_add(&bytes, &(char){(char)strtol((char[]){digits[i], digits[i + 1], 0}, NULL, 16)}, 1);
    auto_free char *text = decode_from(message->encoding, buffer_text(&bytes), bytes.length);
    auto_free char *western = text ? NULL : decode_windows_1252(buffer_text(&bytes), bytes.length);
    buffer_add_text(out, text ? text : western ? western : "\uFFFD");
}

/* False if it is none, and so is text: senders do forget to escape a backslash. */
static bool add_escape(struct buffer *out, const struct hl7 *message, const char *code, size_t length)
{
    static const char letters[] = "FSRETP";
    const char delimiters[] = {message->field,
                               message->component,
                               message->repetition,
                               message->escape,
                               (char)(message->subcomponent ? message->subcomponent : '&'),
                               '#'};
    if (length == 1 && strchr(letters, *code))
        buffer_add(out, &delimiters[strchr(letters, *code) - letters], 1);
    else if (length > 2 && *code == 'X' && isxdigit((unsigned char)code[1]))
        add_hex_escape(out, message, code + 1, length - 1);
    else if (length > 2 && *code == '.') /* a line break, or other layout */
        buffer_add_text(out, " ");
    else
        return length == 1 && (*code == 'H' || *code == 'N'); /* highlighting */
    return true;
}

char *hl7_value(const struct hl7 *message, struct hl7_part field, int component)
{
    struct hl7_part part =
        hl7_piece(hl7_piece(hl7_piece(field, message->repetition, 1), message->component, component),
                  message->subcomponent, 1);
    auto_buffer struct buffer out = {0};
    for (size_t i = 0; i < part.length; i++) {
        const char *here = part.start + i;
        const char *end =
            *here == message->escape ? memchr(here + 1, message->escape, part.length - i - 1) : NULL;
        if (end && add_escape(&out, message, here + 1, (size_t)(end - here - 1)))
            i += (size_t)(end - here);
        else
            buffer_add(&out, here, 1);
    }
    char *value = text_trim(buffer_text(&out));
    if (!strcmp(value, "\"\""))
        *value = '\0';
    return value;
}

bool hl7_is_null(const struct hl7 *message, struct hl7_part field)
{
    if (field.length < 2 || memcmp(field.start, "\"\"", 2) != 0)
        return false;
    for (size_t i = 2; i < field.length; i++)
        if (!strchr("\" ", field.start[i]) && field.start[i] != message->component)
            return false;
    return true;
}

/* Files and some senders end a segment with LF or CRLF, or indent it. */
static char *with_segments_ended(const char *text)
{
    struct buffer out = {0};
    while (*(text += strspn(text, "\r\n \t"))) {
        size_t length = strcspn(text, "\r\n");
        buffer_add(&out, text, length);
        buffer_add_text(&out, "\r");
        text += length;
    }
    return buffer_take(&out);
}

static bool read_delimiters(struct hl7 *message)
{
    const char *text = message->text;
    if (strncmp(text, "MSH", 3) != 0 || !ispunct((unsigned char)text[3]))
        return false;
    size_t count = strcspn(text + 4, (char[]){text[3], '\r', 0});
    if (count < 2 || count > 5 || text[4 + count] != text[3])
        return false;
    for (size_t i = 0; i < count; i++)
        if (!ispunct((unsigned char)text[4 + i]) || memchr(text + 4, text[4 + i], i))
            return false;
    message->field = text[3];
    message->component = text[4];
    message->repetition = text[5];
    message->escape = (char)(count > 2 ? text[6] : 0);
    message->subcomponent = (char)(count > 3 ? text[7] : 0);
    return true;
}

/* By MSH-18. NULL for ASCII, Unicode, and whatever is not known here. */
static const char *declared_encoding(const struct hl7 *message)
{
    static const char *const names[][2] = {
        {"8859/1", "WINDOWS-1252"},    {"8859/2", "ISO-8859-2"},
        {"8859/3", "ISO-8859-3"},      {"8859/4", "ISO-8859-4"},
        {"8859/5", "ISO-8859-5"},      {"8859/6", "ISO-8859-6"},
        {"8859/7", "ISO-8859-7"},      {"8859/8", "ISO-8859-8"},
        {"8859/9", "ISO-8859-9"},      {"8859/15", "ISO-8859-15"},
        {"ISO IR87", "ISO-2022-JP-2"}, {"ISO IR159", "ISO-2022-JP-2"},
        {"GB 18030-2000", "GB18030"},  {"KS X 1001", "EUC-KR"},
        {"CNS 11643-1992", "EUC-TW"},  {"BIG-5", "BIG5"},
    };
    struct hl7_part field = hl7_field(message, "MSH", 18), each;
    for (int n = 1; n < 4 && (each = hl7_piece(field, message->repetition, n)).start; n++)
        for (size_t i = 0; i < COUNT(names); i++)
            if (each.length == strlen(names[i][0]) && !strncasecmp(each.start, names[i][0], each.length))
                return names[i][1];
    return NULL;
}

static bool take_text(struct hl7 *message, char *decoded, const char *encoding)
{
    auto_free char *owned = decoded;
    if (!owned)
        return false;
    hl7_free(message);
    *message = (struct hl7){with_segments_ended(owned + strspn(owned, " \t\r\n")), .encoding = encoding};
    if (read_delimiters(message))
        return true;
    hl7_free(message);
    return false;
}

const char *hl7_read(const char *bytes, size_t length, struct hl7 *message)
{
    *message = (struct hl7){0};
    bool marked = length >= 3 && !memcmp(bytes, "\xEF\xBB\xBF", 3);
    if (!take_text(message, decode_unicode(bytes, length), "UTF-8") &&
        !take_text(message, decode_windows_1252(bytes, length), "WINDOWS-1252") &&
        !take_text(message, decode_from("ISO-8859-1", bytes, length), "ISO-8859-1"))
        return "The message must be text, and begin with an MSH segment that names its delimiters";
    const char *encoding = marked ? NULL : declared_encoding(message);
    if (encoding && !take_text(message, decode_from(encoding, bytes, length), encoding))
        return "The message is not in the character set that MSH 18 names";
    if (!hl7_field(message, "MSH", 9).length || !hl7_field(message, "MSH", 10).length)
        return "The MSH segment must have a message type and a control id";
    for (struct hl7_part each = hl7_next_segment(message, (struct hl7_part){0});
         (each = hl7_next_segment(message, each)).start;)
        if (hl7_segment_is(message, each, "MSH"))
            return "The frame has more than one MSH segment, so send each message in a frame of its own";
    return NULL;
}

void hl7_free(struct hl7 *message)
{
    free(message->text);
    *message = (struct hl7){0};
}

static const char *offset_in(const char *time)
{
    return time + strspn(time, "0123456789.");
}

/* -0800, and as some senders have it -08:00, -08 or Z. */
static char *offset_for_iso(const char *offset)
{
    size_t length = strlen(offset);
    return length == 3 || length == 5 ? xformat("%.3s:%s", offset, length == 5 ? offset + 3 : "00")
                                      : xstrdup(offset);
}

bool hl7_parse_time(const struct hl7 *message, const char *text, int64_t now, int64_t *time, int64_t *span)
{
    int digits = (int)strspn(text, "0123456789");
    *span = digits == 8 ? DAY : digits == 10 ? HOUR : 0;
    if (digits == 4)
        return clock_parse(text, now, time);
    if (digits < 8 || digits > 14 || digits % 2)
        return false;
    auto_free char *sent = hl7_value(message, hl7_field(message, "MSH", 7), 1);
    bool inherits = !*offset_in(text) && strspn(sent, "0123456789") >= 8;
    auto_free char *offset = offset_for_iso(offset_in(inherits ? sent : text));
    auto_free char *full = xformat("%.*s000000", digits, text);
    auto_free char *written = xformat("%.4s-%.2s-%.2sT%.2s:%.2s:%.2s%s", full, full + 4, full + 6, full + 8,
                                      full + 10, full + 12, offset);
    return clock_parse(written, now, time);
}

void hl7_add_text(struct buffer *out, const char *text)
{
    static const char delimiters[] = "|^~\\&";
    for (; text && *text; text++) {
        if (strchr(delimiters, *text))
            buffer_format(out, "\\%c\\", "FSRET"[strchr(delimiters, *text) - delimiters]);
        else /* a control character could end the segment or the frame */
            buffer_add(out, iscntrl((unsigned char)*text) ? " " : text, 1);
    }
}

void hl7_add_time(struct buffer *out, int64_t time)
{
    if (time)
        buffer_add_text(out, clock_format_local(time, "%Y%m%d%H%M%S%z").text);
}

static void add_field(struct buffer *out, const struct hl7 *message, int number, const char *fallback)
{
    struct hl7_part part = hl7_field(message, "MSH", number);
    buffer_add(out, &message->field, 1);
    if (part.length)
        buffer_add(out, part.start, part.length);
    else
        buffer_add_text(out, fallback);
}

/* Enhanced mode gets the accept acknowledgment, unless it asks for the application's alone. */
static const char *code_for(const struct hl7 *message, enum hl7_verdict verdict)
{
    auto_free char *accept = hl7_value(message, hl7_field(message, "MSH", 15), 1);
    auto_free char *application = hl7_value(message, hl7_field(message, "MSH", 16), 1);
    bool commit = *accept && (strcmp(accept, "NE") != 0 || !*application || !strcmp(application, "NE"));
    static const char *const codes[2][4] = {{"AA", "AE", "AR", "AR"}, {"CA", "CE", "CR", "CE"}};
    return codes[commit][verdict];
}

void hl7_add_ack(struct buffer *out, const struct hl7 *message, enum hl7_verdict verdict, const char *why,
                 const char *control_id, int64_t now)
{
    static const struct hl7 unread = {NULL, '|', '^', '~', '\\', '&', "UTF-8"};
    message = message->text ? message : &unread;
    const char field = message->field;
    struct hl7_part event = hl7_piece(hl7_field(message, "MSH", 9), message->component, 2);
    buffer_add_text(out, "MSH");
    add_field(out, message, 2, "^~\\&");
    add_field(out, message, 5, "INTAKED");
    add_field(out, message, 6, "");
    add_field(out, message, 3, "");
    add_field(out, message, 4, "");
    buffer_add(out, &field, 1);
    hl7_add_time(out, now);
    buffer_format(out, "%c%cACK%c%.*s", field, field, message->component, (int)event.length,
                  event.start ? event.start : "");
    auto_free char *version = hl7_value(message, hl7_field(message, "MSH", 12), 1);
    if (!*version || strcmp(version, "2.3") > 0) /* the structure came with 2.3.1 */
        buffer_format(out, "%cACK", message->component);
    buffer_format(out, "%c%s", field, control_id);
    add_field(out, message, 11, "P");
    add_field(out, message, 12, "2.5.1");
    buffer_format(out, "\rMSA%c%s", field, code_for(message, verdict));
    add_field(out, message, 10, "");
    if (why)
        buffer_format(out, "%c%s", field, why);
    buffer_add_text(out, "\r");
}

bool mllp_take_frame(struct buffer *received, struct buffer *frame)
{
    for (const char *end; received->length && (end = memchr(received->data, *MLLP_END, received->length));) {
        /* A sender that began again has given up on what came before. */
        const char *start = memrchr(received->data, *MLLP_START, (size_t)(end - received->data));
        if (start)
            buffer_add(frame, start + 1, (size_t)(end - start - 1));
        received->length -= (size_t)(end + 1 - received->data);
        memmove(received->data, end + 1, received->length + 1);
        if (start)
            return true;
    }
    return false;
}
