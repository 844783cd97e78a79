package cli

import (
	"encoding/base64"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/mdz/mdz/pkg/mdz"
)

// The objects are written by hand, because package json would take longer than the search.

func (p *printer) lineAsJSON(line *mdz.Line) error {
	p.openObject()
	p.numberMember(`,"line":`, line.Number)
	p.numberMember(`,"offset":`, line.Offset)
	p.textMember(`,"text":`, line.Text)
	if !utf8.Valid(line.Text) {
		// JSON cannot hold the exact bytes otherwise.
		p.kept = append(p.kept, `,"base64":"`...)
		p.kept = base64.StdEncoding.AppendEncode(p.kept, line.Text)
		p.kept = append(p.kept, '"')
	}
	p.kept = append(p.kept, `,"context":`...)
	p.kept = strconv.AppendBool(p.kept, line.Context)
	p.kept = append(p.kept, `,"matches":[`...)
	if p.showsMatches(line) {
		opening := `{"start":`
		for start, end := range line.Matches() {
			p.numberMember(opening, int64(start))
			p.numberMember(`,"end":`, int64(end))
			p.textMember(`,"text":`, line.Text[start:end])
			if err := p.piece(colour{}, []byte("}")); err != nil {
				return err
			}
			opening = `,{"start":`
		}
	}
	return p.piece(colour{}, []byte("]}\n"))
}

func (p *printer) openObject() { p.textMember(`{"file":`, []byte(p.name)) }

func (p *printer) numberMember(key string, n int64) {
	p.kept = append(p.kept, key...)
	p.kept = strconv.AppendInt(p.kept, n, 10)
}

func (p *printer) textMember(key string, text []byte) {
	p.kept = append(p.kept, key...)
	p.kept = appendJSONString(p.kept, text)
}

// appendJSONString quotes text as package json does when it leaves HTML alone.
func appendJSONString(out, text []byte) []byte {
	out = append(out, '"')
	copied := 0
	for at := 0; at < len(text); {
		if b := text[at]; b >= ' ' && b < utf8.RuneSelf && b != '"' && b != '\\' {
			at++
			continue
		}
		r, size := utf8.DecodeRune(text[at:])
		isStray := r == utf8.RuneError && size == 1
		if r < utf8.RuneSelf || isStray || r == '\u2028' || r == '\u2029' {
			out = append(out, text[copied:at]...)
			out = appendJSONEscape(out, r)
			copied = at + size
		}
		at += size
	}
	out = append(out, text[copied:]...)
	return append(out, '"')
}

// shortEscapes gives the letter that stands for a character after a backslash.
var shortEscapes = [...]byte{'\b': 'b', '\f': 'f', '\n': 'n', '\r': 'r', '\t': 't', '"': '"', '\\': '\\'}

func appendJSONEscape(out []byte, r rune) []byte {
	if int(r) < len(shortEscapes) && shortEscapes[r] != 0 {
		return append(out, '\\', shortEscapes[r])
	}
	return fmt.Appendf(out, `\u%04x`, r)
}
