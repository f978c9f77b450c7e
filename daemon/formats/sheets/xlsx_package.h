/* A workbook's zip: its parts, the relationships between them (ECMA-376 part 2), and walking their XML.
 * Private to the xlsx reader. */
#pragma once

#include "base/json.h"

#include <libxml/xmlreader.h>

enum {
    MOST_UNPACKED = 64 * 1024 * 1024, /* a small zip can hold a huge file, or repeat one long string */
};

/* The parts, for package_part. NULL if the zip is damaged or holds too much. */
json_t *package_unpack(const char *bytes, size_t length);

/* A part's bytes as a string, borrowed; or NULL. Letter case and the kind of slash don't matter. */
const json_t *package_part(const json_t *parts, const char *path);

/* A new object of {type, path} by id: what the part at `path` points to, or with "" the package. The type is
 * the last word of its URI, which the strict and the transitional format share. */
json_t *package_relationships(const json_t *parts, const char *path);

/* The path of the first with this type, or else `usual`. Borrowed. */
const char *package_related(json_t *relationships, const char *type, const char *usual);

/* Calls `visit` for each node, with its name without any prefix, until that returns false. True if it reached
 * the end of good XML, or if there is no such part. */
typedef bool xml_visitor(void *context, xmlTextReaderPtr xml, const char *name);
bool package_walk(const json_t *part, xml_visitor *visit, void *context);

/* By its name without any prefix. Never NULL, and the caller's to free. */
char *xml_attribute(xmlTextReaderPtr xml, const char *name);
long xml_number(xmlTextReaderPtr xml, const char *name);
bool xml_flag(xmlTextReaderPtr xml, const char *name, bool if_missing);
