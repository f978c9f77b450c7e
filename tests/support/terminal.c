#include "support/terminal.h"

#include "support/hospital.h"

const char *check_run(int status, const char *part, const char *command, const char *file, int line)
{
    struct output output = shell("%s", command);
    if (output.status != status)
        fail_at(file, line, "%s\nended with %d: %s", command, output.status, output.text);
    check_contains(output.text, part, true, file, line);
    return output.text;
}
