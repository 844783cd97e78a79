package cli

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mdz/mdz/internal/cli/stats"
)

// A statsSheet is all that is printed of one file.
type statsSheet struct {
	File       string      `json:"file"`
	Tokens     uint64      `json:"tokens"`
	Vocabulary int         `json:"vocabulary"`
	Entropy    float64     `json:"entropy"`
	Codes      []codeJSON  `json:"codes"`
	Top        []entryJSON `json:"top,omitempty"`

	maxExcess float64
}

type codeJSON struct {
	Code         string  `json:"code"`
	BitsPerToken float64 `json:"bits_per_token"`
	Excess       float64 `json:"excess_percent"`
	VersusFib3   float64 `json:"vs_fib3_percent"`
	Bytes        uint64  `json:"bytes"`
	Stoppers     int     `json:"s,omitempty"`
	Best         bool    `json:"best,omitempty"`
}

type entryJSON struct {
	Rank     int    `json:"rank"`
	Text     string `json:"text"`
	Count    uint64 `json:"count"`
	Code     string `json:"code"`
	Codeword string `json:"codeword"`
}

func newStatsSheet(name string, r *stats.Report, top []stats.Entry) (*statsSheet, error) {
	s := &statsSheet{File: name, Tokens: r.Tokens, Vocabulary: r.Vocabulary, Entropy: r.Entropy, maxExcess: r.MaxExcess()}
	for _, c := range r.Results {
		s.Codes = append(s.Codes, codeJSON{c.Name, c.BitsPerToken, c.ExcessPercent, c.VersusFib3Percent, c.Bytes, c.Stoppers, c.Best})
	}
	best := r.BestCode()
	for rank, entry := range top {
		word, err := best.Word(uint64(rank))
		if err != nil {
			return nil, err
		}
		s.Top = append(s.Top, entryJSON{rank + 1, entry.Text, entry.Count, best.String(), word})
	}
	return s, nil
}

func (s *statsSheet) String() string {
	text := fmt.Sprintf("%s: %d tokens, vocabulary %d, entropy %.3f bits a token\n", printable(s.File), s.Tokens, s.Vocabulary, s.Entropy)
	text += s.codeTable()
	if len(s.Top) > 0 {
		text += "\n" + s.entryTable()
	}
	return text
}

func (s *statsSheet) codeTable() string {
	const longestBar = 24
	t := table{align: "lrrrrl"}
	t.add("code", "bits/token", "excess", "vs Fib3", "bytes", "excess over entropy")
	for _, c := range s.Codes {
		name := c.Code
		if c.Best {
			name += " (best)"
		} else if c.Stoppers > 0 {
			name += fmt.Sprintf(" (s=%d)", c.Stoppers)
		}
		bar := strings.Repeat("█", int(math.Ceil(longestBar*max(c.Excess, 0)/s.maxExcess)))
		t.add(name, fmt.Sprintf("%.3f", c.BitsPerToken), fmt.Sprintf("%+.1f%%", c.Excess), fmt.Sprintf("%+.1f%%", c.VersusFib3), decimal(c.Bytes), bar)
	}
	return t.String()
}

func (s *statsSheet) entryTable() string {
	t := table{align: "rrll"}
	t.add("rank", "count", s.Top[0].Code, "entry")
	for _, e := range s.Top {
		t.add(decimal(e.Rank), decimal(e.Count), e.Codeword, strconv.Quote(e.Text))
	}
	return t.String()
}

// codeRows returns the codes as CSV cells, after a header.
func (s *statsSheet) codeRows() [][]string {
	fixed := func(x float64) string { return strconv.FormatFloat(x, 'f', 6, 64) }
	rows := [][]string{{"file", "tokens", "vocabulary", "entropy", "code", "bits_per_token", "excess_percent", "vs_fib3_percent", "bytes"}}
	for _, c := range s.Codes {
		rows = append(rows, []string{
			asCellText(s.File), decimal(s.Tokens), decimal(s.Vocabulary), fixed(s.Entropy),
			c.Code, fixed(c.BitsPerToken), fixed(c.Excess), fixed(c.VersusFib3), decimal(c.Bytes),
		})
	}
	return rows
}

// entryRows returns the entries as CSV cells, after a header.
func (s *statsSheet) entryRows() [][]string {
	rows := [][]string{{"file", "rank", "text", "count", "code", "codeword"}}
	for _, e := range s.Top {
		rows = append(rows, []string{asCellText(s.File), decimal(e.Rank), asCellText(e.Text), decimal(e.Count), e.Code, e.Codeword})
	}
	return rows
}

// asCellText keeps a spreadsheet from taking text for a formula.
func asCellText(text string) string {
	text = printable(text)
	if strings.IndexAny(strings.TrimLeft(text, " "), "=+-@") == 0 {
		return "'" + text
	}
	return text
}
