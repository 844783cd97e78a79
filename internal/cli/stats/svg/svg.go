// Package svg draws simple charts.
package svg

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// The colours of everything but the data.
const (
	Ink   = "#222222"
	faint = "#dddddd"
)

// Colour returns the i-th of a set of colours that are easy to tell apart.
func Colour(i int) string {
	colours := [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195", "#8c6d31", "#777777"}
	return colours[i%len(colours)]
}

// An Anchor says which part of a text lies at its position.
type Anchor string

// The anchors.
const (
	Start  Anchor = "start"
	Middle Anchor = "middle"
	End    Anchor = "end"
)

// A Point is a position, with y growing downwards.
type Point struct{ X, Y float64 }

// A Canvas is a drawing in progress.
type Canvas struct{ out bytes.Buffer }

// New returns a white canvas.
func New(width, height float64) *Canvas {
	c := &Canvas{}
	fmt.Fprintf(&c.out, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]g" height="%[2]g" viewBox="0 0 %[1]g %[2]g" `+
		`font-family="sans-serif" font-size="12">`+"\n", width, height)
	c.Box(Point{}, width, height, "white")
	return c
}

// Bytes ends the drawing and returns it.
func (c *Canvas) Bytes() []byte { return append(c.out.Bytes(), "</svg>\n"...) }

// Box draws a filled rectangle.
func (c *Canvas) Box(corner Point, width, height float64, colour string) {
	fmt.Fprintf(&c.out, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"/>`+"\n", corner.X, corner.Y, width, height, colour)
}

// Dot draws a small disc.
func (c *Canvas) Dot(at Point, colour string) {
	fmt.Fprintf(&c.out, `<circle cx="%.1f" cy="%.1f" r="4" fill="%s"/>`+"\n", at.X, at.Y, colour)
}

// Line joins the points.
func (c *Canvas) Line(colour string, width float64, points ...Point) {
	fmt.Fprintf(&c.out, `<polyline fill="none" stroke="%s" stroke-width="%g" points="`, colour, width)
	for _, p := range points {
		fmt.Fprintf(&c.out, "%.1f,%.1f ", p.X, p.Y)
	}
	c.out.WriteString("\"/>\n")
}

// Text writes any text, escaped.
func (c *Canvas) Text(at Point, anchor Anchor, colour, text string) {
	fmt.Fprintf(&c.out, `<text x="%.1f" y="%.1f" text-anchor="%s" fill="%s">`, at.X, at.Y+4, anchor, colour)
	// XML has no way to hold most control characters.
	text = strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
	markup := strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	c.out.WriteString(markup.Replace(text) + "</text>\n")
}

// A Chart has a logarithmic x axis and a linear y axis.
type Chart struct {
	Corner         Point
	Width, Height  float64
	Low, High      Point // the ranges of the data
	YStep          float64
	XLabel, YLabel string
}

// At returns the position of a value.
func (c *Chart) At(x, y float64) Point {
	return Point{
		c.Corner.X + c.Width*math.Log(x/c.Low.X)/math.Log(c.High.X/c.Low.X),
		c.Corner.Y + c.Height*(c.High.Y-y)/(c.High.Y-c.Low.Y),
	}
}

// Axes draws the chart's grid and labels.
func (c *Canvas) Axes(chart *Chart) {
	for exponent := math.Ceil(math.Log10(chart.Low.X)); math.Pow(10, exponent) <= chart.High.X; exponent++ {
		x := math.Pow(10, exponent)
		foot := chart.At(x, chart.Low.Y)
		c.Line(faint, 1, foot, chart.At(x, chart.High.Y))
		c.Text(Point{foot.X, foot.Y + 14}, Middle, Ink, shortNumber(x))
	}
	for y := chart.Low.Y; y <= chart.High.Y; y += chart.YStep {
		left := chart.At(chart.Low.X, y)
		c.Line(faint, 1, left, chart.At(chart.High.X, y))
		c.Text(Point{left.X - 6, left.Y}, End, Ink, strconv.FormatFloat(y, 'f', -1, 64))
	}
	c.Text(Point{chart.Corner.X + chart.Width/2, chart.Corner.Y + chart.Height + 34}, Middle, Ink, chart.XLabel)
	c.Text(Point{chart.Corner.X - 24, chart.Corner.Y - 18}, Start, Ink, chart.YLabel)
}

func shortNumber(x float64) string {
	switch {
	case x >= 1e6:
		return fmt.Sprintf("%gM", x/1e6)
	case x >= 1e4:
		return fmt.Sprintf("%gk", x/1e3)
	default:
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
}
