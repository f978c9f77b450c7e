/* A drill's scenario. intakectl ends at the first mistake, without freeing; here that comes back, and so it
 * leaks. */
#include "../../tools/intakectl/scenario.h"
#include "../../tools/intakectl/client.h"
#include "fuzz/fuzz.h"

#include <setjmp.h>

static jmp_buf mistake;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's and the sanitizer's
// names
_Noreturn void __wrap_fail(enum exit_status status, const char *format, ...);
const char *__asan_default_options(void);

_Noreturn void __wrap_fail(enum exit_status status, const char *format, ...)
{
    REQUIRE(status && *format);
    longjmp(mistake, 1);
}

const char *__asan_default_options(void)
{
    return "detect_leaks=0";
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    write_input("input.scenario", data, size);
    if (!setjmp(mistake)) {
        struct scenario scenario = scenario_read("input.scenario");
        scenario_free(&scenario);
    }
    return 0;
}
