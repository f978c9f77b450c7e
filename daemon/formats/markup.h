/* XML and HTML from fragments in templates, the *.in files under formats/. Users' text only ever goes in
 * escaped. */
#pragma once

#include "base/buffer.h"

/* Adds the fragment that follows the line "@NAME" of a template, without its line breaks. Each {} in it takes
 * the next of the further arguments, which are texts. */
void markup_add(struct buffer *out, const char *template, const char *name, ...);
