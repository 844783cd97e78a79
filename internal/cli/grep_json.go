package cli

import (
	"unicode/utf8"

	"github.com/mdz/mdz/pkg/mdz"
)

type lineJSON struct {
	File   string `json:"file"`
	Line   int64  `json:"line"`
	Offset int64  `json:"offset"`
	Text   string `json:"text"`
	// Base64 holds the exact bytes of a line that JSON cannot.
	Base64  []byte      `json:"base64,omitempty"`
	Context bool        `json:"context"`
	Matches []matchJSON `json:"matches"`
}

type matchJSON struct {
	Start int    `json:"start"`
	End   int    `json:"end"`
	Text  string `json:"text"`
}

type fileJSON struct {
	File  string `json:"file"`
	Count *int64 `json:"count,omitempty"`
}

func (p *printer) lineAsJSON(line *mdz.Line) error {
	out := lineJSON{File: p.name, Line: line.Number, Offset: line.Offset, Text: string(line.Text), Context: line.Context, Matches: []matchJSON{}}
	if !utf8.Valid(line.Text) {
		out.Base64 = line.Text
	}
	if p.showsMatches(line) {
		for start, end := range line.Matches() {
			out.Matches = append(out.Matches, matchJSON{start, end, out.Text[start:end]})
		}
	}
	if err := newJSONEncoder(p.out).Encode(out); err != nil || !p.eager {
		return err
	}
	return p.flush()
}
