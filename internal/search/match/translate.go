package match

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode"

	"github.com/mdz/mdz/internal/segment/literal"
)

// Go's syntax lacks these assertions, or knows them for ASCII only. Each
// becomes an empty named group, which the engines look for.
const (
	notAfterWord  = "mdzNotAfterWord"
	notBeforeWord = "mdzNotBeforeWord"
)

func assertion(name string) string { return "(?P<" + name + ">)" }

const (
	blanks = `\t \x{1680}\x{2000}-\x{2006}\x{2008}-\x{200a}\x{205f}\x{3000}`
	spaces = blanks + `\n-\r\x{2028}\x{2029}`
	marks  = `\pP\pS\p{No}\p{Cf}\p{Co}\p{Me}\x{300}-\x{344}\x{a0}\x{2007}\x{202f}`
)

var letters = sync.OnceValue(func() string {
	var class strings.Builder
	class.WriteString(`\pL\p{Nl}`)
	for _, span := range unicode.Other_Alphabetic.R16 {
		for r := uint32(span.Lo); r <= uint32(span.Hi); r += uint32(span.Stride) {
			class.WriteRune(rune(r))
		}
	}
	return class.String()
})

// posixClass returns the inside of a bracket expression, or "" where Go's ASCII class is right.
func posixClass(name string) string {
	switch name {
	case "alpha":
		return letters()
	case "alnum":
		return letters() + `\p{Nd}`
	case "word":
		return letters() + `\p{Nd}_`
	case "upper":
		return `\p{Lu}\p{Lt}`
	case "lower":
		return `\p{Ll}ªº`
	case "space":
		return spaces
	case "blank":
		return blanks
	case "punct":
		return marks
	case "graph":
		return marks + `\pL\pM\pN`
	case "print":
		return marks + `\pL\pM\pN\p{Zs}`
	case "cntrl":
		return `\p{Cc}\x{2028}\x{2029}`
	}
	return ""
}

// translate rewrites the parts of an extended regular expression that Go would read otherwise than grep.
func translate(pattern string) string {
	var out strings.Builder
	for rest := pattern; rest != ""; {
		piece, size := rest[:1], 1
		switch {
		case rest[0] == '[':
			piece, size = translateBracket(rest)
		case strings.HasPrefix(rest, `\Q`):
			quoted, after, _ := strings.Cut(rest[2:], `\E`)
			piece, size = regexp.QuoteMeta(quoted), len(rest)-len(after)
		case rest[0] == '\\' && len(rest) > 1:
			piece, size = translateEscape(rest[:2]), 2
		case strings.HasPrefix(rest, "{,") && strings.HasPrefix(strings.TrimLeft(rest[2:], "0123456789"), "}"):
			piece = "{0"
		}
		out.WriteString(piece)
		rest = rest[size:]
	}
	return out.String()
}

func translateEscape(escape string) string {
	switch escape[1] {
	case 'w':
		return "[" + posixClass("word") + "]"
	case 'W':
		return "[^" + posixClass("word") + "]"
	case 's':
		return "[" + spaces + "]"
	case 'S':
		return "[^" + spaces + "]"
	case '<':
		return `(?:\b` + assertion(notAfterWord) + ")"
	case '>':
		return `(?:\b` + assertion(notBeforeWord) + ")"
	case '`':
		return "^"
	case '\'':
		return "$"
	}
	return escape
}

// translateBracket keeps a backslash literal, as POSIX does, except before a letter.
func translateBracket(pattern string) (string, int) {
	at := 1
	if strings.HasPrefix(pattern[at:], "^") {
		at++
	}
	var out strings.Builder
	out.WriteString(pattern[:at])
	for first := at; at < len(pattern); {
		rest := pattern[at:]
		piece, size := rest[:1], 1
		switch {
		case rest[0] == ']' && at > first:
			return out.String() + "]", at + 1
		case strings.HasPrefix(rest, "[:"):
			if name, _, ok := strings.Cut(rest[2:min(len(rest), 12)], ":]"); ok {
				size = len(name) + 4
				piece = cmp.Or(posixClass(name), rest[:size])
			}
		case strings.HasPrefix(rest, `\w`):
			piece, size = posixClass("word"), 2
		case strings.HasPrefix(rest, `\s`):
			piece, size = spaces, 2
		case strings.HasPrefix(rest, `\\`):
			piece, size = rest[:2], 2
		case rest[0] == '\\' && (len(rest) == 1 || !strings.Contains("dDWSpPxtrnfv", rest[1:2])):
			piece = `\\`
		}
		out.WriteString(piece)
		at += size
	}
	return out.String(), at
}

// escapeStrays spells bytes that are not UTF-8, which Go's parser refuses.
func escapeStrays(pattern string) string {
	var out []byte
	for _, r := range literal.AppendRunes(nil, []byte(pattern)) {
		if literal.IsStray(r) {
			out = fmt.Appendf(out, `\x{%x}`, r)
		} else {
			out = literal.Encode(out, r)
		}
	}
	return string(out)
}
