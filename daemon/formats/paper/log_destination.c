#include "formats/paper/log_destination.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

/* A name without the words that hospitals share, and its initials. */
static char *essence_of(const char *name, struct buffer *initials)
{
    static const char *const common[] = {"the", "hospital", "hosp",     "medical", "med", "center", "centre",
                                         "ctr", "mc",       "regional", "ed",      "er",  NULL};
    auto_free char *line = text_one_line(name);
    struct buffer essence = {0};
    char *rest = NULL;
    for (char *word = strtok_r(line, " -_/", &rest); word; word = strtok_r(NULL, " -_/", &rest)) {
        auto_free char *key = text_search_key(word);
        if (text_index(common, key) < 0)
            buffer_add_text(&essence, key);
        if (initials && *key)
            buffer_add(initials, key, 1);
    }
    return buffer_take(&essence);
}

enum destination log_destination(const struct paper_log_setting *setting, const char *text)
{
    auto_free char *said = essence_of(text, NULL);
    if (!*said)
        return DESTINATION_NONE;
    auto_buffer struct buffer initials = {0};
    auto_free char *name = essence_of(setting->hospital_name, &initials);
    auto_free char *id = essence_of(setting->hospital_id, NULL);
    if (!strcmp(said, name) || !strcmp(said, id))
        return DESTINATION_OURS;
    return strstr(said, name) || strstr(name, said) || !strcmp(said, buffer_text(&initials))
               ? DESTINATION_ALIKE
               : DESTINATION_OTHER;
}
