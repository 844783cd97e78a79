package main

import (
	"fmt"
	"math"

	"github.com/mdz/mdz/internal/cli/stats/svg"
)

// A way keeps a log in a file, and finds the records of one client in it.
type way struct {
	name, file string
	command    command
}

// plotSearch draws the time of one search against the size on disk.
func (b *bench) plotSearch(l *trafficLog) error {
	own := words("mdz cat --where", "client="+l.address)
	quoted := `"client":"` + l.address + `"`
	var ways []way
	var commands []command
	for _, w := range []way{
		{"mdz --index", l.files[mdzIndexed], own.on(l.files[mdzIndexed])},
		{"mdz", l.files[mdzDefault], own.on(l.files[mdzDefault])},
		{"rg, plain text", l.path, words("rg -F", quoted, l.path)},
		{"rg -z, on the .zst", l.files[zstdFast], words("rg -zF", quoted).on(l.files[zstdFast])},
		{"duckdb, on the .zst", l.files[zstdFast], l.duckDB("client = '" + l.address + "'")},
	} {
		if w.command != nil && b.has(w.name) {
			ways = append(ways, w)
			commands = append(commands, w.command)
		}
	}
	results, err := b.race(commands...)
	if err != nil {
		return err
	}
	chart := &svg.Chart{
		Corner: svg.Point{X: 55, Y: 58}, Width: 500, Height: 170, Low: svg.Point{X: math.Inf(1)},
		XLabel: "Time of the search, ms", YLabel: "Size on disk, MB",
	}
	var points []svg.Point
	for i, w := range ways {
		p := svg.Point{X: results[i].time.Seconds() * 1000, Y: float64(size(w.file)) / 1e6}
		chart.Low.X = min(chart.Low.X, p.X/2)
		chart.High = svg.Point{X: max(chart.High.X, p.X*3), Y: max(chart.High.Y, p.Y)}
		points = append(points, p)
	}
	chart.YStep = math.Pow(10, math.Floor(math.Log10(chart.High.Y)))
	chart.High.Y = chart.YStep * math.Ceil(chart.High.Y/chart.YStep)

	c := svg.New(580, 275)
	c.Text(svg.Point{X: 26, Y: 16}, svg.Start, svg.Ink, fmt.Sprintf("One client's records in %d MB of JSON lines. Lower and further left is better.", size(l.path)/1e6))
	c.Axes(chart)
	var dots []svg.Point
	var names []string
	for i, p := range points {
		dots = append(dots, chart.At(p.X, p.Y))
		names = append(names, ways[i].name)
	}
	drawDots(c, dots, names)
	return write(b.searchPlot, c.Bytes())
}
