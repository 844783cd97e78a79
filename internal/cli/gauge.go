package cli

import (
	"fmt"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/width"
)

// A gauge is what a progress bar shows at one moment.
type gauge struct {
	name string
	// total is 0 or less if it is unknown.
	done, total int64
	elapsed     time.Duration
}

// line fills exactly that many columns. As they get fewer the name is shortened, and then the figures are cut.
func (g gauge) line(columns int) string {
	const shortestName = 12
	figures := g.figures()
	name := shorten(g.name, max(columns-len(figures), shortestName))
	line := firstColumns(name+figures, columns)
	return line + strings.Repeat(" ", columns-columnsOf(line))
}

// figures keeps to one length, so that the line stands still.
func (g gauge) figures() string {
	const cells = 20
	speed := fmt.Sprintf("%6.1f MB/s", float64(g.done)/1e6/g.elapsed.Seconds())
	if g.total <= 0 {
		return fmt.Sprintf(" %9.1f MB %s %6s", float64(g.done)/1e6, speed, clock(g.elapsed))
	}
	// Work that is still going on is not shown as complete.
	share := min(float64(g.done)/float64(g.total), 0.99)
	left := "-:--"
	if share >= 0.001 {
		left = clock(time.Duration(float64(g.elapsed) * (1 - share) / share))
	}
	return fmt.Sprintf(" %2d%% [%-*s] %s %6s left", int(100*share), cells, strings.Repeat("=", int(share*cells+0.5)), speed, left)
}

func clock(d time.Duration) string {
	seconds := int64(d.Round(time.Second) / time.Second)
	return fmt.Sprintf("%d:%02d", seconds/60, seconds%60)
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
