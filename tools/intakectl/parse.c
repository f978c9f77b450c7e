/* From the words of a command line to the members of a request. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "client.h"
#include "command.h"
#include "domain/colour.h"
#include "domain/tag.h"
#include "lookup.h"

#include <ctype.h>
#include <string.h>

const struct argument *argument_at(const struct argument *argument)
{
    while (argument && !argument->name)
        argument = argument->more;
    return argument;
}

bool argument_repeats(const struct argument *argument)
{
    return argument->kind == WORDS || argument->kind == ENTRIES || argument->kind == ANY_INCIDENT;
}

static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]);
}

static json_t *number_of(const struct argument *argument, const char *text)
{
    const char *digits = text + strspn(text, "0");
    json_t *number =
        json_loads(digits - (digits > text && !isdigit((unsigned char)*digits)), JSON_DECODE_ANY, NULL);
    if (!json_is_number(number))
        fail(EXIT_USAGE, "%s must be a number, not \"%s\"", argument->name, text);
    return number;
}

static json_t *yes_no_of(const struct argument *argument, const char *text)
{
    bool value;
    if (!text_to_boolean(text, &value))
        fail(EXIT_USAGE, "%s must be yes or no, not \"%s\"", argument->name, text);
    return json_boolean(value);
}

static json_t *list_of(const char *text)
{
    auto_free char *copy = xstrdup(text);
    json_t *list = json_array();
    char *rest = NULL;
    for (char *item = strtok_r(copy, ",", &rest); item; item = strtok_r(NULL, ",", &rest))
        json_array_append_new(list, json_string(item + strspn(item, " ")));
    return list;
}

static json_t *places_of(const struct argument *argument, const char *text)
{
    struct places places;
    int64_t total;
    if (text_to_integer(text, 0, MAX_PLACES, &total))
        return json_pack("{sI}", "total", (json_int_t)total);
    if (!places_parse(text, &places))
        fail(EXIT_USAGE, "%s must be red/yellow/green such as 1/2/0, or a total, not \"%s\"", argument->name,
             text);
    return places_json(places);
}

/* A mistyped colour must not pass for a tag: everyone given the same slip would be one patient. */
static json_t *entry_of(const char *word)
{
    const char *colon = strchr(word, ':');
    enum colour colour;
    if (colon) {
        auto_free char *triage = colon > word ? xstrndup(word, (size_t)(colon - word)) : NULL;
        return json_pack("{ss* ss*}", "triage", triage, "tag", colon[1] ? colon + 1 : NULL);
    }
    if (colour_parse(word, &colour) && !isdigit((unsigned char)*word)) /* NEMSIS's codes would be colours */
        return json_pack("{ss}", "triage", word);
    auto_free char *tag = tag_normalize(word);
    if (!strpbrk(tag ? tag : word, "0123456789"))
        fail(EXIT_USAGE,
             "\"%s\" is not red, yellow, green, gray, black or unknown, so nothing was sent. If it is a tag, "
             "write :%s",
             word, word);
    return json_pack("{ss}", "tag", word);
}

/* A time of day is on the day that puts it in the 24 hours up to `latest`. The daemon reads anything else. */
static json_t *time_of(const char *text, int64_t latest)
{
    size_t hour_digits = strspn(text, "0123456789");
    if (hour_digits > 2 || text[hour_digits] != ':')
        return json_string(text);
    client_use_hospital_zone();
    for (int64_t day = latest; day > latest - 2 * DAY; day -= DAY / 2) {
        auto_free char *whole =
            xformat("%sT%s%s", clock_format_local(day, "%Y-%m-%d").text, hour_digits == 1 ? "0" : "", text);
        int64_t time;
        if (clock_parse(whole, latest, &time) && time <= latest)
            return json_string(clock_format(time).text);
    }
    fail(EXIT_USAGE, "\"%s\" is not a time of day such as 14:02", text);
}

static json_t *end_of(const struct argument *argument, const char *text)
{
    int64_t minutes;
    if (strchr(text, ':'))
        return time_of(text, clock_now() + DAY);
    /* 1430 is more likely a time of day than 23 hours and 50 minutes. */
    if (*text == '0' || !text_to_integer(text, 1, 480, &minutes))
        fail(EXIT_USAGE, "%s must be a time such as 14:30, or 1 to 480 minutes, not \"%s\"", argument->name,
             text);
    return json_string(clock_format(clock_now() + minutes * MINUTE).text);
}

static json_t *value_of(const struct argument *argument, enum kind kind, const char *text, bool drill)
{
    if (!*text && (kind == PATIENT || kind == INCIDENT || kind == INCIDENTS || kind == PATH))
        fail(EXIT_USAGE, "%s is empty", argument->name);
    if (!*text)
        return json_null();
    switch (kind) {
    case NUMBER:
        return number_of(argument, text);
    case YES_NO:
        return yes_no_of(argument, text);
    case LIST:
        return list_of(text);
    case PLACES:
        return places_of(argument, text);
    case TIME:
        return time_of(text, clock_now() + 2 * MINUTE);
    case ETA:
        if (!strchr(text, ':'))
            return number_of(argument, text);
        return time_of(text, clock_now() + DAY / 2);
    case END:
        return end_of(argument, text);
    case ENTRY:
        return entry_of(text);
    case PATIENT:
        return lookup_patient(text, drill);
    case TRIP:
    case ANY_TRIP:
        return lookup_trip(text, drill, kind == TRIP);
    case INCIDENT:
        return lookup_incident(text, drill);
    case INCIDENTS:
        return lookup_incidents(text, drill);
    case ANY_INCIDENT:
        return lookup_any_incident(text, drill);
    default:
        return json_string(text);
    }
}

static void store_named(const struct argument *argument, const char *text, json_t *object)
{
    static const enum kind kinds[] = {[NAMED_TEXT] = TEXT, [NAMED_NUMBER] = NUMBER, [NAMED_YES_NO] = YES_NO};
    const char *equals = strchr(text, '=');
    if (!equals && argument->kind != NAMED_YES_NO)
        fail(EXIT_USAGE, "%s takes NAME=VALUE, not \"%s\"", argument->name, text);
    json_object_setn_new(object, text, strcspn(text, "="),
                         value_of(argument, kinds[argument->kind], equals ? equals + 1 : "yes", false));
}

static void store(const struct argument *argument, const char *text, json_t *members, bool drill)
{
    const char *dot = strchr(argument->member, '.'), *name = dot ? dot + 1 : argument->member;
    auto_free char *parent_name = xstrndup(argument->member, strcspn(argument->member, "."));
    json_t *parent = dot ? json_child(members, parent_name) : members;
    if (argument->kind == SWITCH || argument->kind == SWITCH_OFF) {
        json_object_set_new(parent, name, json_boolean(argument->kind == SWITCH));
    } else if (argument->kind >= NAMED_TEXT && argument->kind <= NAMED_YES_NO) {
        store_named(argument, text, json_child(parent, name));
    } else if (argument->kind == ENTRIES) {
        json_array_append_new(json_list(parent, name), entry_of(text));
    } else if (argument_repeats(argument) && !is_option(argument->name) && json_text(parent, name)) {
        json_object_set_new(parent, name, json_sprintf("%s %s", json_text(parent, name), text));
    } else {
        json_t *value = value_of(argument, argument->kind, text, drill);
        name = argument->kind == ETA && json_is_number(value) ? "eta_minutes" : name;
        if (json_object_get(parent, name))
            fail(EXIT_USAGE, "%s is given twice", argument->name);
        json_object_set_new(parent, name, value);
    }
}

/* Returns how many words it took. */
static int parse_option(const struct command *command, char **words, json_t *members, bool drill)
{
    size_t length = strcspn(words[0], "=");
    for (const struct argument *argument = argument_at(command->arguments); argument;
         argument = argument_at(argument + 1)) {
        if (strlen(argument->name) != length || strncmp(argument->name, words[0], length) != 0)
            continue;
        bool bare = argument->kind == SWITCH || argument->kind == SWITCH_OFF, attached = words[0][length];
        const char *text = attached ? words[0] + length + 1 : bare ? "" : words[1];
        if (!text || (bare && attached))
            fail(EXIT_USAGE, "%s %s", argument->name, bare ? "takes no value" : "needs a value");
        store(argument, text, members, drill);
        return bare || attached ? 1 : 2;
    }
    if (!strcmp(words[0], "--drill")) /* it only says where to look up names and tags */
        return 1;
    fail(EXIT_USAGE, "\"%s\" has no option %.*s; see intakectl %s --help", command->name, (int)length,
         words[0], command->name);
}

static const struct argument *next_word(const struct argument *argument)
{
    argument = argument_at(argument);
    while (argument && argument->name[0] == '-')
        argument = argument_at(argument + 1);
    return argument;
}

json_t *command_parse(const struct command *command, char **words)
{
    json_t *members = command->fixed ? json_loads(command->fixed, 0, NULL) : json_object();
    bool drill = false, options_ended = false, repeating = false;
    for (char **word = words; *word; word++) {
        drill = drill || !strcmp(*word, "--drill");
        if (!text_is_utf8(*word, strlen(*word)))
            fail(EXIT_USAGE, "an argument is not in UTF-8; check the terminal's encoding");
    }
    const struct argument *expected = next_word(command->arguments);
    while (*words) {
        if (!options_ended && is_option(*words)) {
            options_ended = !strcmp(*words, "--");
            words += options_ended ? 1 : parse_option(command, words, members, drill);
            continue;
        }
        if (!expected)
            fail(EXIT_USAGE, "\"%s\" is one word too many; see intakectl %s --help", *words, command->name);
        if (!**words && expected->name[0] != '[' && !repeating)
            fail(EXIT_USAGE, "%s is empty; see intakectl %s --help", expected->name, command->name);
        store(expected, *words++, members, drill);
        repeating = argument_repeats(expected);
        expected = repeating ? expected : next_word(expected + 1);
    }
    if (expected && expected->name[0] != '[' && !repeating)
        fail(EXIT_USAGE, "%s is missing; see intakectl %s --help", expected->name, command->name);
    return members;
}
