#include "scenario.h"

#include "base/assets.h"
#include "base/clock.h"
#include "base/decode.h"
#include "base/memory.h"
#include "base/text.h"
#include "fail.h"
#include "wave.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FOLDER "config/scenarios/"

/* Word processors turn quotes into these. */
static int32_t closing_quote(int32_t opening)
{
    return opening == '\'' || opening == '"' ? opening : opening == L'‘' ? L'’' : opening == L'“' ? L'”' : 0;
}

/* They also turn an option's two hyphens into a dash. */
static bool begins_option(int32_t character, const char *rest)
{
    return (character == L'–' || character == L'—') && islower((unsigned char)*rest);
}

/* As in the settings, only a # that stands alone, so that "Bay #2" is whole. */
static bool begins_comment(int32_t character, const char *rest)
{
    return character == '#' && (!*rest || text_is_blank(text_next(&rest)));
}

char **scenario_split(const char *text)
{
    size_t room = strlen(text) + 2, count = 0;
    char **words = xalloc(room * (sizeof *words + 1)), *out = (char *)(words + room);
    bool in_word = false;
    int32_t closing = 0;
    for (const char *start = text; *text; start = text) {
        int32_t character = text_next(&text);
        if (!closing && text_is_blank(character)) {
            out += in_word;
            in_word = false;
        } else if (!in_word && (closing = closing_quote(character))) {
            words[count++] = out;
            in_word = true;
        } else if (!in_word && begins_comment(character, text)) {
            break;
        } else if (!in_word && begins_option(character, text)) {
            words[count++] = out;
            in_word = true;
            out = mempcpy(out, "--", 2);
        } else if (character == closing) {
            closing = 0;
        } else {
            words[count] = in_word ? NULL : out;
            count += !in_word;
            in_word = true;
            out = mempcpy(out, start, (size_t)(text - start));
        }
    }
    if (closing)
        fail(EXIT_USAGE, "a quote is not closed");
    return words;
}

/* MM:SS or H:MM:SS */
static int64_t take_time(const char **text)
{
    int64_t time = 0;
    int parts = 0;
    for (bool more = true; more && parts < 3; parts++) {
        size_t digits = strspn(*text, "0123456789");
        long value = strtol(*text, NULL, 10);
        if (!digits || digits > 3 || (parts && (digits != 2 || value > 59)))
            break;
        time = time * 60 + value * SECOND;
        more = (*text)[digits] == ':';
        *text += digits + more;
    }
    if (parts < 2 || !strchr(" \t", **text) || !**text)
        fail(EXIT_USAGE, "a line begins with its time, as MM:SS or H:MM:SS, and goes on with a command");
    *text += strspn(*text, " \t");
    return time;
}

static void read_line(struct scenario *scenario, const char *text, int line)
{
    if (!*text || *text == '#')
        return;
    if (!strncasecmp(text, "title", 5) && !scenario->title) {
        scenario->title = text_trim(text + 5 + strspn(text + 5, ":= \t"));
        return;
    }
    int64_t time = take_time(&text);
    auto_free char **words = scenario_split(text);
    if (words[0] && !strcmp(words[0], "wave"))
        wave_add_cues(scenario, time, line, words + 1);
    else
        cues_add(scenario, time, line, "%s", text);
}

static char *text_of_file(const char *name)
{
    auto_free char *built_in = xformat(FOLDER "%s.scenario", name);
    if (asset_find(built_in))
        return xstrdup(asset_find(built_in)->data);
    auto_buffer struct buffer file = {0};
    if (!buffer_add_file(&file, name)) {
        const char *why = strerror(errno);
        for (const struct asset *asset = NULL; (asset = asset_next(FOLDER, asset));)
            buffer_format(&file, "%s%.*s", file.length ? ", " : "",
                          (int)strcspn(asset->path + strlen(FOLDER), "."), asset->path + strlen(FOLDER));
        fail(EXIT_USAGE, "cannot read %s: %s. The built-in scenarios are %s.", name, why, buffer_text(&file));
    }
    char *text = decode_unicode(buffer_text(&file), file.length);
    if (!text && (text = decode_windows_1252(buffer_text(&file), file.length)))
        fprintf(stderr, "warning: %s is not Unicode, so it is read as Windows-1252\n", name);
    if (!text)
        fail(EXIT_USAGE, "%s is not a text file", name);
    return text;
}

static int by_time(const void *first, const void *second)
{
    const struct cue *a = first, *b = second;
    return a->time != b->time ? (a->time > b->time) - (a->time < b->time)
                              : (a->order > b->order) - (a->order < b->order);
}

struct scenario scenario_read(const char *name)
{
    struct scenario scenario = {xstrdup(name)};
    auto_free char *text = text_of_file(name);
    int line = 0;
    for (const char *rest = text; *rest;) {
        auto_free char *raw = xstrndup(rest, strcspn(rest, "\r\n"));
        auto_free char *trimmed = text_trim(raw);
        auto_free char *place = xformat("%s:%d: ", name, ++line);
        rest += strlen(raw);
        rest += !strncmp(rest, "\r\n", 2) ? 2 : *rest != '\0';
        failure_place = place;
        read_line(&scenario, trimmed, line);
        failure_place = NULL;
    }
    if (!scenario.title || !*scenario.title || !scenario.count)
        fail(EXIT_USAGE, "%s needs a line \"title NAME\", and at least one timed command", name);
    qsort(scenario.cues, scenario.count, sizeof *scenario.cues, by_time);
    return scenario;
}

void scenario_free(struct scenario *scenario)
{
    for (size_t i = 0; i < scenario->count; i++)
        free(scenario->cues[i].text);
    free(scenario->cues);
    free(scenario->title);
    free(scenario->path);
}
