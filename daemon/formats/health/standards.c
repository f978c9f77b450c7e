#include "formats/health/standards.h"

#include "base/buffer.h"

const struct bed_type BED_CODES[] = {
    {"emergency", "EmergencyDepartment"},
    {"adult_icu", "AdultICU", "112574-9"},
    {"pediatric_icu", "PediatricICU", "112561-6"},
    {"neonatal_icu", "NeonatalICU", "112544-2"},
    {"medical_surgical", "MedicalSurgical", "112567-3"},
    {"pediatric", "Pediatrics", "112554-1"},
    {"burn", "Burn", "112515-2"},
    {"adult_psychiatric", "AdultPsychiatric", "112530-1"},
    {"pediatric_psychiatric", "PediatricPsychiatric", "112528-5"},
    {"negative_pressure", "NegativeFlowIsolation", "112513-7"},
    {"operating_room", "OperatingRooms"},
    {0},
};

char *capacity_caveats(const json_t *capacity)
{
    struct buffer words = {0};
    if (json_flag(capacity, "drill"))
        buffer_join(&words, " ", "DRILL: these numbers are not real.");
    if (json_flag(capacity, "degraded"))
        buffer_join(&words, " ", "NOT LIVE: the hospital's database is away.");
    if (json_text_is(capacity, "source", "preset"))
        buffer_join(&words, " ", "PRESET: staff have not reported every colour, so the numbers are stale.");
    else if (json_flag(capacity, "stale"))
        buffer_join(&words, " ", "STALE: staff have not reported lately.");
    return buffer_take(&words);
}
