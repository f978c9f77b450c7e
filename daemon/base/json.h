/* Conveniences over jansson. Any thread may call, on values that no other is changing. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

/* JSON from outside, in any Unicode encoding. What JSON allows but jansson or PostgreSQL would refuse is
 * mended, so that one odd value never costs the whole document: an escaped NUL becomes a space, half a
 * surrogate pair U+FFFD, and a number out of range, or what is nested absurdly deep, a string.
 * On failure: NULL, and in *why a reason to free, which quotes none of the input. */
json_t *json_read(const char *bytes, size_t length, char **why);

/* JSON that a program wrote. NULL if `text` is NULL, or is no JSON. Numbers are mended as above: PostgreSQL
 * writes 1e30 out in full, which jansson takes for too large an integer. */
json_t *json_parse(const char *text);

/* Compact text, for the caller to free. */
char *json_write(const json_t *value);

/* An object's member, or NULL, 0 or false where there is none of that type. */
const char *json_text(const json_t *object, const char *name);
int64_t json_int(const json_t *object, const char *name);
bool json_flag(const json_t *object, const char *name);
int64_t json_time(const json_t *object, const char *name);

bool json_text_is(const json_t *object, const char *name, const char *expected);

/* Sets a member to the text, or to null for NULL. */
void json_set_text(json_t *object, const char *name, const char *text);

/* The object under `name`, made if it is missing. Borrowed. */
json_t *json_child(json_t *object, const char *name);

/* The same for an array. */
json_t *json_list(json_t *object, const char *name);

/* A new array of a list that ends with NULL. */
json_t *json_words(const char *const *words);

bool json_contains(const json_t *list, const json_t *wanted);

/* Keeps a reference to `fresh` in place of the old one, if it is an object. */
void json_replace(json_t **kept, json_t *fresh);
