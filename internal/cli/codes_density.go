package cli

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

type densityJSON struct {
	Code string `json:"code"`
	// Growth is null for Low23, whose counts follow no simple recurrence.
	Growth *float64 `json:"growth"`
	// UpTo gives, by length, the number of codewords that are no longer.
	UpTo map[string]uint64 `json:"up_to"`
}

// The codes and lengths of the paper's table.
const densityCodes = "Fib2 D1 D12 D13 Fib3 D2 D23 D24 D25 D234 D235 D245 D246 Fib4 D3"

var densityLengths = [...]int{2, 3, 4, 5, 6, 7, 8, 15}

func newCodesDensity(asJSON *bool) *cobra.Command {
	return &cobra.Command{
		Use:     "density [CODE...]",
		Short:   "Print growth rates and the numbers of short codewords",
		Long:    "Print each code's growth rate and its number of codewords of up to n bits. With\nno CODE, print the paper's table.",
		Example: "  mdz codes density\n  mdz codes density D3+ Fib3",
		RunE: func(_ *cobra.Command, names []string) error {
			if len(names) == 0 {
				names = strings.Fields(densityCodes)
			}
			var rows []densityJSON
			for _, name := range names {
				m, err := parseMapping(name)
				if err != nil {
					return err
				}
				rows = append(rows, density(m))
			}
			return printRows("density", asJSON, func(p rowPrinter) error { return printDensities(p, rows) })
		},
	}
}

func printDensities(p rowPrinter, rows []densityJSON) error {
	if !p.asJSON {
		_, err := p.out.WriteString(densityTable(rows))
		return err
	}
	for _, row := range rows {
		if err := newJSONEncoder(p.out).Encode(row); err != nil {
			return err
		}
	}
	return nil
}

func density(m mapping) densityJSON {
	row := densityJSON{Code: m.name, UpTo: map[string]uint64{}}
	if m.name != low23Name {
		row.Growth = new(m.code.Growth())
	}
	counts := m.code.Counts()
	var rank, total uint64
	for length := 1; length <= densityLengths[len(densityLengths)-1]; length++ {
		total += m.countUsed(rank, rank+counts[length])
		rank += counts[length]
		row.UpTo[strconv.Itoa(length)] = total
	}
	return row
}

// countUsed counts the codewords in a range of ranks. Low23 has only some of those of D2.
func (m mapping) countUsed(from, to uint64) (used uint64) {
	if m.name != low23Name {
		return to - from
	}
	for rank := from; rank < to; rank++ {
		word, _ := m.code.Word(rank) // It is short.
		if _, err := m.decode(word); err == nil {
			used++
		}
	}
	return used
}

func densityTable(rows []densityJSON) string {
	t := table{align: "lr" + strings.Repeat("r", len(densityLengths))}
	header := []string{"code", "growth"}
	for _, length := range densityLengths {
		header = append(header, "n≤"+strconv.Itoa(length))
	}
	t.add(header...)
	for _, row := range rows {
		cells := []string{row.Code, "-"}
		if row.Growth != nil {
			cells[1] = fmt.Sprintf("%.3f", *row.Growth)
		}
		for _, length := range densityLengths {
			cells = append(cells, decimal(row.UpTo[strconv.Itoa(length)]))
		}
		t.add(cells...)
	}
	return t.String()
}
