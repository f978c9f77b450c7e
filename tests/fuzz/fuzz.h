/* What libFuzzer calls. Each file of this folder is one program, with its first inputs in seeds/. */
#pragma once

#include "base/json.h"
#include "base/memory.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define NOW ((int64_t)1772991667000) /* a Sunday on which daylight saving time begins */
#define REQUIRE(condition) ((condition) ? (void)0 : abort())

static inline void write_input(const char *path, const uint8_t *data, size_t size)
{
    FILE *file = fopen(path, "we");
    REQUIRE(file && fwrite(data, 1, size, file) == size && !fclose(file));
}
