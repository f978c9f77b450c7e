/* A command is a row of a table: which words and options become which members of which request, and how the
 * answer is shown. */
#pragma once

#include "base/json.h"

enum kind {
    TEXT,
    PATH,
    NUMBER,
    YES_NO,
    SWITCH,       /* takes no value, and is true */
    SWITCH_OFF,   /* takes no value, and is false */
    LIST,         /* a,b */
    PLACES,       /* 4/3/10, or one total */
    TIME,         /* 14:02 for the last such time, or a whole one */
    ETA,          /* minutes, or 14:02 for the next such time */
    END,          /* the same, always as a time, and up to a day ahead */
    NAMED_TEXT,   /* name=text, into an object; may be repeated */
    NAMED_NUMBER, /* name=number */
    NAMED_YES_NO, /* name=yes */
    WORDS,        /* all remaining words, as one text */
    ENTRY,        /* red:E10004869, red or E10004869, as {triage, tag} */
    ENTRIES,      /* all remaining words, as a list of those */
    PATIENT,      /* a tag or an id, as an id */
    TRIP,         /* a unit or an id, as an id: the unit's open trip if it has one */
    ANY_TRIP,     /* the same, but a closed trip is as likely meant */
    INCIDENT,     /* a name or an id, as an id */
    INCIDENTS,    /* the same for a filter, where a name stays a name: past incidents may share it */
    ANY_INCIDENT, /* the same, but the name may be new, or another hospital's. As a word, it takes all that
                     remain */
    KINDS,
};

/* `name` is an option's ("--unit") or a word's ("TAG", or "[TAG]" if it may be left out). A row with no name
 * continues the table at `more`, or ends it. */
struct argument {
    const char *name;
    const char *member; /* "a.b" is b within a; {member} in the path takes it from there */
    enum kind kind;
    const char *help;
    const struct argument *more;
};

typedef void printer(const json_t *answer);

struct command {
    const char *name;
    const char *summary;
    const char *method;
    const char *path;
    const struct argument *arguments;
    printer *print;
    const char *fixed; /* members that it always sends, as JSON */

    /* For those that are more than one request; returns the answer, or NULL if it has said all. */
    json_t *(*run)(const struct command *command, json_t *members);
};

struct command_group {
    const char *title;              /* NULL to go on under the last one */
    const struct command *commands; /* ended by an empty row */
};

#define ARGUMENTS(...) ((const struct argument[]){__VA_ARGS__, {0}})

/* Rows that several files share. */
// clang-format off
#define THEN(table) {.more = (table)}
#define AT_OPTION {"--at", "at", TIME, "when it happened, if not now"}
#define DRILL_OPTION {"--drill", "drill", SWITCH, "in the drill ledger"}
#define DESTINATION_OPTION {"--destination", "destination", TEXT, "a place that is not in the settings; it is told by radio"}
#define PAGE_OPTIONS {"--limit", "limit", NUMBER, "at most this many"}, {"--cursor", "cursor", TEXT, "the next page"}
#define FILE_OPTIONS(formats) {"--output", "output", PATH, "its ending gives the format"}, {"--format", "format", TEXT, formats}
#define WHICH_INCIDENT {"INCIDENT", "id", INCIDENT, "its name or id"}
// clang-format on

/* Ended by an empty row. main.c sets it: a drill is one of the commands, and also runs the others. */
extern const struct command_group *command_groups;
extern const struct command capacity_commands[], room_commands[], offload_commands[], patient_commands[],
    trip_commands[], incident_commands[], region_commands[], peer_commands[], outbox_commands[],
    spool_commands[], review_commands[], drill_commands[], event_commands[], verify_commands[],
    access_commands[], doctor_commands[], erase_commands[];
extern const struct command scene_commands[], family_commands[], county_commands[];
extern const struct argument checklist_arguments[];
extern const struct argument poll_arguments[], patient_filters[], patient_details[], notification_arguments[];

/* A `run` for those with notification_arguments. */
json_t *send_notification(const struct command *command, json_t *members);

/* That row, or the one at which its table continues; NULL at the end. */
const struct argument *argument_at(const struct argument *argument);

/* Whether it takes all the remaining words. */
bool argument_repeats(const struct argument *argument);

/* The one whose name takes the most of these words, and how many; or NULL. */
const struct command *command_find(char **words, int *taken);

/* The members that the words after the command's name give. */
json_t *command_parse(const struct command *command, char **words);

/* Its path, with the members that it names taken out. For the caller to free. */
char *command_path(const struct command *command, json_t *members);

/* Sends the command's own request. */
json_t *command_send(const struct command *command, json_t *members);

/* Its `run`, or else command_send. */
json_t *command_run(const struct command *command, json_t *members);

/* A `run` that reads, or with more to send than its path takes, changes. */
json_t *command_read_or_change(const struct command *command, json_t *members);

/* A `run` for those with FILE_OPTIONS. With no --output, it writes to standard output. */
json_t *command_download(const struct command *command, json_t *members);
json_t *command_list_or_export(const struct command *command, json_t *members); /* if a file is asked for */

/* Takes a member out; the caller owns it. NULL if there is none. */
json_t *command_take(json_t *members, const char *name);
