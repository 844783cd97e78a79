package cli

import (
	"fmt"
	"io"
	"strings"
)

// A table lines up rows of cells.
type table struct {
	// align has an 'l' or an 'r' for each column.
	align string
	rows  [][]string
}

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

func (t *table) String() string {
	widths := make([]int, len(t.align))
	for _, row := range t.rows {
		for i, cell := range row {
			widths[i] = max(widths[i], columnsOf(cell))
		}
	}
	var out strings.Builder
	for _, row := range t.rows {
		line := ""
		for i, cell := range row {
			padding := strings.Repeat(" ", widths[i]-columnsOf(cell))
			if t.align[i] == 'r' {
				line += padding + cell + "  "
			} else {
				line += cell + padding + "  "
			}
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return out.String()
}

func show(text string) error {
	_, err := io.WriteString(standardOutput(), text)
	return err
}

func decimal[N int | int64 | uint64](n N) string { return fmt.Sprint(n) }
