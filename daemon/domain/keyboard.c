/* The layouts are those of xkeyboard-config: fr, be, cz, sk, ru, gr, il and ara. */
#include "domain/keyboard.h"

#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

struct keyboard {
    /* Pairs with spaces between: what appears, in lower case, and then the one character that was meant. Of
     * two that begin alike, the longer comes first. */
    const char *keys;
    bool keeps_letters; /* a Latin letter that isn't listed is itself */
    bool keeps_digits;
};

/* Where digits need Shift, a scanner's "#" and "*" come out as 3 and 8. Tablets curl the quotes. */
#define AZERTY "&1 é2 \"3 “3 ”3 '4 ‘4 ’4 (5 è7 ç9 à0 )- $] 3# 8* qa aq zw wz ,m ?m "
#define QWERTZ "+1 š3 č4 ž6 ý7 á8 í9 é0 =- 3# 8* zy yz "

static const struct keyboard keyboards[KEYBOARDS] = {
    /* French, Belgian, Czech, Slovak, and a stuck Shift. */
    {AZERTY "-6 _8 ", .keeps_letters = true},
    {AZERTY "§6 !8 ", .keeps_letters = true},
    {QWERTZ "ě2 ř5 )] ", .keeps_letters = true},
    {QWERTZ "ľ2 ť5 ä] ", .keeps_letters = true},
    {"!1 @2 #3 $4 %5 ^6 &7 *8 (9 )0 _- }] ", .keeps_letters = true},
    /* Russian, Greek, Hebrew and Arabic. Shift gives Latin capitals on the third, and signs on the fourth. */
    {"йq цw уe кr еt нy гu шi щo зp фa ыs вd аf пg рh оj лk дl яz чx сc мv иb тn ьm ъ] №# ",
     .keeps_digits = true},
    {";q :q ςw εe ρr τt υy θu ιi οo πp αa σs δd φf γg ηh ξj κk λl ζz χx ψc ωv βb νn μm ]] ",
     .keeps_digits = true},
    {"/q 'w קe רr אt טy וu ןi םo פp שa דs גd כf עg יh חj לk ךl זz סx בc הv נb מn צm [] ",
     .keeps_letters = true, .keeps_digits = true},
    {"\u0644\u0627b \u0644\u0622b \u0644\u0623g \u0644\u0625t \ufefbb \ufef5b \ufef7g \ufef9t \u0636q "
     "\u0635w "
     "\u062be \u0642r \u0641t \u063ay \u0639u \u0647i \u062eo \u062dp \u0634a \u0633s \u064ad \u0628f "
     "\u0644g "
     "\u0627h \u062aj \u0646k \u0645l \u0626z \u0621x \u0624c \u0631v \u0649n \u0629m \u062f] \u064eq "
     "\u064bw "
     "\u064fe \u064cr \u0625y \u00f7i \u00d7o \u061bp \u0650a \u064ds ]d [f \u0623h \u0640j \u060ck /l ~z "
     "\u0652x }c {v \u0622n 'm ",
     .keeps_digits = true},
    /* No keyboard, but a person: Cyrillic and Greek letters that look like Latin ones. */
    {"аa вb еe кk мm нh оo рp сc тt хx іi јj ѕs αa βb εe ζz ηh ιi κk μm νn οo ρp τt υy χx ",
     .keeps_letters = true, .keeps_digits = true},
};

static char *lower_case(const char *text)
{
    struct buffer lower = {0};
    for (int32_t character; (character = text_next(&text));)
        text_add_character(&lower, utf8proc_tolower(character));
    return buffer_take(&lower);
}

/* Steps over what one key made. 0 if no key did. */
static char next_key(const struct keyboard *keyboard, const char **cursor)
{
    for (const char *pair = keyboard->keys; *pair; pair = strchr(pair, ' ') + 1) {
        size_t length = strcspn(pair, " ") - 1;
        if (!strncmp(*cursor, pair, length)) {
            *cursor += length;
            return pair[length];
        }
    }
    unsigned char same = (unsigned char)*(*cursor)++;
    bool kept = (keyboard->keeps_letters && islower(same)) ||
                (keyboard->keeps_digits && (isdigit(same) || strchr("-#*", same)));
    return (char)(kept ? same : 0);
}

static bool is_ascii(const char *text)
{
    return text_length(text) == strlen(text);
}

/* One sign over and over, or a ruled line; perhaps in quotes or parentheses. */
static bool is_decoration(const char *signs)
{
    size_t length = strlen(signs);
    if (length > 2 && strchr("\"'(", *signs) && signs[length - 1] == (*signs == '(' ? ')' : *signs)) {
        signs++;
        length -= 2;
    }
    return strspn(signs, (char[]){*signs, 0}) >= length || strspn(signs, "-_") >= length;
}

char *keyboard_undo(int keyboard, const char *text)
{
    auto_free char *lower = lower_case(text);
    auto_buffer struct buffer meant = {0}, signs = {0};
    for (const char *cursor = lower; *cursor;) {
        const char *made = cursor;
        char key = next_key(&keyboards[keyboard], &cursor);
        if (!key)
            return NULL;
        buffer_add(&meant, &key, 1);
        if (!isalpha((unsigned char)key))
            buffer_add(&signs, made, 1);
    }
    bool by_hand = is_ascii(text) && (keyboards[keyboard].keeps_digits || is_decoration(buffer_text(&signs)));
    return by_hand ? NULL : buffer_take(&meant);
}
