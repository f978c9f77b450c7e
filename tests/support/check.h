/* What every test uses: cmocka, short-lived text, and assertions on JSON.
 *
 * JSON in tests is written with ' for " and ` for ', so that it needs no backslashes. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/clock.h"
#include "base/json.h"
#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

/* All of these live until the program ends. Any thread may call. */
const char *keep(char *text);
json_t *keep_json(json_t *value);
const char *text_of(const char *format, ...) __attribute__((format(printf, 1, 2)));
const char *repeated(const char *piece, size_t times);
const char *with_quotes(const char *text);
json_t *json_of(const char *format, ...) __attribute__((format(printf, 1, 2)));
const char *file_text(const char *path);

void write_file(const char *path, const char *text);

/* By a path such as "patients/0/tag". All but `at` fail the test if there is no such value. */
json_t *at(const json_t *value, const char *path);
const char *text_at(const json_t *value, const char *path);
int number_at(const json_t *value, const char *path);
int count_at(const json_t *value, const char *path);
int64_t time_at(const json_t *value, const char *path);

/* An object must have the members written, and may have more; anything else must be just as written. */
#define assert_has(value, ...) check_has(value, json_of(__VA_ARGS__), __FILE__, __LINE__)
#define assert_same(a, b) check_same(a, b, __FILE__, __LINE__)
#define assert_contains(text, part) check_contains(text, part, true, __FILE__, __LINE__)
#define assert_lacks(text, part) check_contains(text, part, false, __FILE__, __LINE__)
void check_has(const json_t *value, const json_t *expected, const char *file, int line);
void check_same(const json_t *a, const json_t *b, const char *file, int line);
void check_contains(const char *text, const char *part, bool wanted, const char *file, int line);
_Noreturn void fail_at(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define fail_with(...) fail_at(__FILE__, __LINE__, __VA_ARGS__)

const char *dumped(const json_t *value);

/* Waits for something that must come. The limit only keeps a broken test from hanging. */
#define eventually(condition) \
    for (int64_t patience = clock_steady() + 30 * SECOND; !(condition); clock_sleep(20)) \
        if (clock_steady() > patience) \
    fail_with("never: %s", #condition)

/* A small seeded generator: from 0 to below `bound`. */
unsigned roll(uint64_t *seed, unsigned bound);
