/* Hashing the whole event log afresh. The first bad row ends the program. */
#include "base/memory.h"
#include "base/secret.h"
#include "base/text.h"
#include "client.h"
#include "show.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct head {
    int64_t seq;
    struct hex256 hash;
};

/* "SEQ:HASH" as a report prints it, perhaps typed with spaces; or a report saved as JSON. */
static struct head filed_head(const char *text)
{
    auto_buffer struct buffer file = {0};
    auto_free char *why = NULL;
    json_auto_t *report =
        buffer_add_file(&file, text) ? json_read(buffer_text(&file), file.length, &why) : NULL;
    const json_t *log = json_object_get(report, "log");
    auto_free char *typed = json_text(log, "hash")
                                ? xformat("%" PRId64 ":%s", json_int(log, "seq"), json_text(log, "hash"))
                                : text_key(text);
    char *hash;
    struct head head = {strtoll(typed, &hash, 10)};
    if (head.seq <= 0 || *hash++ != ':' || strlen(hash) != 64 || strspn(hash, "0123456789abcdef") != 64)
        fail(EXIT_USAGE, "give the head as the report prints it, SEQ:HASH with 64 digits of hash, or a "
                         "report saved with --json");
    memcpy(head.hash.text, hash, sizeof head.hash.text);
    return head;
}

static struct head next_head(const struct head *previous, const json_t *link)
{
    auto_buffer struct buffer hashed = {0};
    for (const char *hex = previous->hash.text; *hex; hex += 2)
        buffer_add(&hashed, &(char){(char)strtol((char[]){hex[0], hex[1], 0}, NULL, 16)}, 1);
    buffer_add_text(&hashed, json_text(link, "text"));
    struct head head = {previous->seq + 1, secret_digest(hashed.data, hashed.length)};
    if (json_int(link, "seq") != head.seq)
        fail(EXIT_FAILED, "event %" PRId64 " is missing from the log", head.seq);
    if (!json_text_is(link, "hash", head.hash.text))
        fail(EXIT_FAILED, "event %" PRId64 " is the first bad row: it does not match its hash", head.seq);
    return head;
}

static json_t *verify_log(const struct command *command, json_t *members)
{
    struct head filed = {0}, head = {0};
    if (json_text(members, "head"))
        filed = filed_head(json_text(members, "head"));
    for (size_t count = 1; count;) {
        json_auto_t *query = json_pack("{sI}", "after", (json_int_t)head.seq);
        json_auto_t *page = client_request("GET", command->path, query);
        const json_t *links = json_object_get(page, "links");
        count = json_array_size(links);
        for (size_t i = 0; i < count; i++) {
            head = next_head(&head, json_array_get(links, i));
            if (head.seq == filed.seq && strcmp(head.hash.text, filed.hash.text) != 0)
                fail(EXIT_FAILED,
                     "event %" PRId64
                     " has another hash than the report's: the log was rewritten at or before it",
                     head.seq);
        }
    }
    if (head.seq < filed.seq)
        fail(EXIT_FAILED, "event %" PRId64 " is missing: the log ends before the report's head, %" PRId64,
             head.seq + 1, filed.seq);
    return json_pack("{sI ss sb}", "seq", (json_int_t)head.seq, "hash", head.hash.text, "matches_report",
                     filed.seq > 0);
}

static void show_verified(const json_t *head)
{
    print_line(head, json_flag(head, "matches_report")
                         ? "All {seq} events are whole, and agree with the report."
                         : "All {seq} events are whole.");
    print_line(head, "Head of the log: {seq}:{hash}");
}

const struct command verify_commands[] = {
    {"verify", "Check the event log's hash chain.", "GET", "/v1/history/chain",
     ARGUMENTS({"[HEAD]", "head", WORDS, "SEQ:HASH from a filed report, or the report as a JSON file"}),
     show_verified, .run = verify_log},
    {0},
};
