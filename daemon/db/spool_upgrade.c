#include "db/spool_upgrade.h"

#include "base/memory.h"
#include "domain/tag.h"

#include <string.h>

enum {
    LONGEST_SHORT_TAG = 4
};

static void reread_tag(json_t *patient, const char *name)
{
    const char *old = json_text(patient, name);
    if (!old)
        return;
    auto_free char *tag = tag_normalize(old);
    bool filler = !tag || tag_is_filler(old), inferred = tag_is_reread(old);
    /* A French keyboard's 6 is a hyphen, which 0.1.0 dropped. A short rest could be the end of another's tag.
     */
    if (!filler && inferred && strlen(tag) <= LONGEST_SHORT_TAG)
        return;
    if (filler || inferred)
        json_set_text(json_child(patient, "unread"), name, old);
    if (filler)
        json_object_del(patient, name);
    else
        json_set_text(patient, name, tag);
}

void spool_upgrade(json_t *record)
{
    json_t *patient;
    size_t i;
    json_array_foreach (json_object_get(json_object_get(record, "args"), "patients"), i, patient) {
        reread_tag(patient, "tag");
        reread_tag(patient, "previous_tag");
    }
}
