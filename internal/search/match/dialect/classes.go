package dialect

import (
	"strings"
	"sync"
	"unicode"
)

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
