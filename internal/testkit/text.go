// Package testkit makes texts and compressed files for tests. Only tests import it.
package testkit

import (
	"math/rand/v2"
	"strings"
	"unicode"
)

// Random returns a generator that always gives the same numbers for a seed.
func Random(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0x6d647a)) }

// Noise returns bytes that do not compress.
func Noise(seed, size int) []byte {
	r, out := Random(seed), make([]byte, size)
	for i := range out {
		out[i] = byte(r.Uint32())
	}
	return out
}

// A Style says what a generated text looks like.
type Style struct {
	Consonants, Vowels string
	Space, Newline     string
}

// The styles.
var (
	Latin    = Style{"tnshrdlcmwfgpbk", "eaoiu", " ", "\n"}
	Cyrillic = Style{"нтсрвлкмдпгзбч", "оеаиуя", " ", "\r\n"}
	Accented = Style{"nrstdlçñßkσ", "eaéüöiά", " ", "\n"}
	Han      = Style{"山川日月水火木金土人", "天地風雲のはをにがア", "", "\n"}
)

// Prose returns size bytes of made-up language, with frequent words and word pairs.
func (s Style) Prose(seed, size int) []byte {
	r := Random(seed)
	consonants, vowels := []rune(s.Consonants), []rune(s.Vowels)
	words := make([]string, 200+size/200)
	for i := range words {
		for syllables := 1 + min(i/20, r.IntN(4)); syllables > 0; syllables-- {
			words[i] += string(consonants[r.IntN(len(consonants))]) + string(vowels[r.IntN(len(vowels))])
		}
	}
	var text strings.Builder
	for word, lineStart, capital := 0, 0, true; text.Len() < size; {
		// Nearly Zipf's law, in integers so that every processor makes the same text.
		if r.IntN(4) == 0 {
			word = (word*7 + r.IntN(2)) % 150
		} else {
			word = r.IntN(1 + len(words)>>r.IntN(12))
		}
		letters := []rune(words[word%len(words)])
		if capital {
			letters[0] = unicode.ToUpper(letters[0])
		}
		mark := [40]string{",", ",", ",", ".", ".", "?", ";", " --", "'s", " 1914", "_"}[r.IntN(40)]
		text.WriteString(string(letters) + mark)
		switch capital = mark == "." || mark == "?"; {
		case capital && r.IntN(6) == 0:
			text.WriteString(s.Newline + s.Newline)
			lineStart = text.Len()
		case text.Len()-lineStart > 64:
			text.WriteString(s.Newline)
			lineStart = text.Len()
		default:
			text.WriteString(s.Space)
		}
	}
	return []byte(text.String()[:size])
}

// Prose returns made-up language in Latin letters.
func Prose(seed, size int) []byte { return Latin.Prose(seed, size) }

// Mixed returns valid UTF-8 in several scripts, with some long lines and words.
func Mixed(seed, size int) []byte {
	r := Random(seed)
	var text []byte
	for len(text) < size {
		style := [...]Style{Latin, Latin, Cyrillic, Accented, Han}[r.IntN(5)]
		piece := strings.ToValidUTF8(string(style.Prose(r.IntN(3), 300+r.IntN(1500))), "")
		switch r.IntN(8) {
		case 0:
			piece = strings.ReplaceAll(piece, style.Newline, " ")
		case 1:
			piece = strings.Join(strings.FieldsFunc(piece, func(r rune) bool { return !unicode.IsLetter(r) }), "")
		case 2:
			piece = strings.ToUpper(strings.ReplaceAll(piece, "ß", "s"))
		}
		text = append(text, piece...)
	}
	return text
}
