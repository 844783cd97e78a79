package cli

import (
	"encoding/csv"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mdz/mdz/internal/stats"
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
	const barWidth = 24
	text := fmt.Sprintf("%s: %d tokens, vocabulary %d, entropy %.3f bits a token\n", printable(s.File), s.Tokens, s.Vocabulary, s.Entropy)
	codes := table{align: "lrrrrl"}
	codes.add("code", "bits/token", "excess", "vs Fib3", "bytes", "excess over entropy")
	for _, c := range s.Codes {
		name := c.Code
		if c.Best {
			name += " (best)"
		} else if c.Stoppers > 0 {
			name += fmt.Sprintf(" (s=%d)", c.Stoppers)
		}
		codes.add(name, fmt.Sprintf("%.3f", c.BitsPerToken), fmt.Sprintf("%+.1f%%", c.Excess), fmt.Sprintf("%+.1f%%", c.VersusFib3),
			decimal(c.Bytes), strings.Repeat("█", int(math.Ceil(barWidth*max(c.Excess, 0)/s.maxExcess))))
	}
	if text += codes.String(); len(s.Top) == 0 {
		return text
	}
	entries := table{align: "rrll"}
	entries.add("rank", "count", s.Top[0].Code, "entry")
	for _, e := range s.Top {
		entries.add(decimal(e.Rank), decimal(e.Count), e.Codeword, strconv.Quote(e.Text))
	}
	return text + "\n" + entries.String()
}

func (s *statsSheet) writeCSV(entries, withHeader bool) error {
	fixed := func(x float64) string { return strconv.FormatFloat(x, 'f', 6, 64) }
	rows := [][]string{{"file", "tokens", "vocabulary", "entropy", "code", "bits_per_token", "excess_percent", "vs_fib3_percent", "bytes"}}
	for _, c := range s.Codes {
		rows = append(rows, []string{
			asCellText(s.File), decimal(s.Tokens), decimal(s.Vocabulary), fixed(s.Entropy),
			c.Code, fixed(c.BitsPerToken), fixed(c.Excess), fixed(c.VersusFib3), decimal(c.Bytes),
		})
	}
	if entries {
		rows = [][]string{{"file", "rank", "text", "count", "code", "codeword"}}
		for _, e := range s.Top {
			rows = append(rows, []string{asCellText(s.File), decimal(e.Rank), asCellText(e.Text), decimal(e.Count), e.Code, e.Codeword})
		}
	}
	if !withHeader {
		rows = rows[1:]
	}
	return csv.NewWriter(standardOutput()).WriteAll(rows)
}

// asCellText keeps a spreadsheet from taking text for a formula.
func asCellText(text string) string {
	if text = printable(text); strings.IndexAny(strings.TrimLeft(text, " "), "=+-@") == 0 {
		return "'" + text
	}
	return text
}
