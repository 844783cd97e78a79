package printer

import (
	"encoding/base64"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/mdz/mdz/pkg/mdz"
)

// The objects are written by hand, because package json would take longer than the search.

func (w *lineWriter) lineAsJSON(line *mdz.Line) error {
	w.openObject()
	w.numberMember(`,"line":`, line.Number)
	w.numberMember(`,"offset":`, line.Offset)
	w.textMember(`,"text":`, line.Text)
	if !utf8.Valid(line.Text) {
		// JSON cannot hold the exact bytes otherwise.
		w.kept = append(w.kept, `,"base64":"`...)
		w.kept = base64.StdEncoding.AppendEncode(w.kept, line.Text)
		w.kept = append(w.kept, '"')
	}
	w.kept = append(w.kept, `,"context":`...)
	w.kept = strconv.AppendBool(w.kept, line.Context)
	w.kept = append(w.kept, `,"matches":[`...)
	if w.showsMatches(line) {
		opening := `{"start":`
		for start, end := range line.Matches() {
			w.numberMember(opening, int64(start))
			w.numberMember(`,"end":`, int64(end))
			w.textMember(`,"text":`, line.Text[start:end])
			if err := w.piece(colour{}, []byte("}")); err != nil {
				return err
			}
			opening = `,{"start":`
		}
	}
	return w.piece(colour{}, []byte("]}\n"))
}

func (w *lineWriter) openObject() { w.textMember(`{"file":`, []byte(w.name)) }

func (w *lineWriter) numberMember(key string, n int64) {
	w.kept = append(w.kept, key...)
	w.kept = strconv.AppendInt(w.kept, n, 10)
}

func (w *lineWriter) textMember(key string, text []byte) {
	w.kept = append(w.kept, key...)
	w.kept = appendJSONString(w.kept, text)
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
