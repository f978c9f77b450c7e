/* The settings file, and a county plan: the same bytes are read as each. */
#include "config/settings.h"
#include "config/plan_file.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* A setting may name a file to read. With no slash, it can name none outside the folder that
     * tests/fuzz/run makes. */
    if (memchr(data, '/', size) || memchr(data, '\0', size))
        return 0;
    const char *path = "./input.plan";
    write_input(path, data, size);

    struct settings settings;
    REQUIRE(settings_read(&settings, path) || settings.store.error);
    settings_free(&settings);
    struct ini_store store = {0};
    struct plan plan = {0};
    REQUIRE(plan_read(&store, path, "fuzz", 1, &plan) || store.error);
    ini_store_free(&store);
    return 0;
}
