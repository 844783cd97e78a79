package cli

import (
	"io"
	"strings"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/text/width"
)

// A gauge is a name and a progress bar, fitted to one line.
type gauge struct {
	name string
	// total is -1 if it is unknown.
	total int64
	bar   *progressbar.ProgressBar
}

func newGauge(name string, total int64) gauge {
	if total <= 0 {
		total = -1
	}
	// The library would let a long line wrap, so its text is taken and written here.
	return gauge{name, total, progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(io.Discard), progressbar.OptionShowBytes(true), progressbar.OptionSetWidth(20),
		progressbar.OptionSetPredictTime(true), progressbar.OptionSpinnerType(9),
		progressbar.OptionSetTheme(progressbar.Theme{Saucer: "=", SaucerPadding: " ", BarStart: "[", BarEnd: "]"}))}
}

// line fills exactly that many columns. As they get fewer the name is shortened, and then the figures are cut.
func (g gauge) line(done int64, columns int) string {
	const shortestName, figuresColumns = 12, 56
	if g.total > 0 {
		done = min(done, g.total*99/100) // Work that is still going on is not shown as complete.
	}
	// Neither can fail: the bar is not past its total, and its writer discards.
	_ = g.bar.Set64(done)
	_ = g.bar.RenderBlank()
	name := shorten(g.name, max(columns-figuresColumns, shortestName))
	line := firstColumns(name+" "+strings.TrimSpace(g.bar.String()), columns)
	return line + strings.Repeat(" ", columns-columnsOf(line))
}

// shorten drops the middle of a name, since the names in a folder tend to differ at either end.
func shorten(name string, columns int) string {
	const gap = "..."
	if columnsOf(name) <= columns {
		return name
	}
	head := firstColumns(name, (columns-len(gap))/2)
	tail := []rune(name)
	for columnsOf(head+gap+string(tail)) > columns {
		tail = tail[1:]
	}
	return head + gap + string(tail)
}

func firstColumns(text string, columns int) string {
	for i, r := range text {
		columns -= runeColumns(r)
		if columns < 0 {
			return text[:i]
		}
	}
	return text
}

func columnsOf(text string) (columns int) {
	for _, r := range text {
		columns += runeColumns(r)
	}
	return columns
}

func runeColumns(r rune) int {
	kind := width.LookupRune(r).Kind()
	switch {
	case unicode.In(r, unicode.Mn, unicode.Me):
		return 0
	case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
		return 2
	default:
		return 1
	}
}
