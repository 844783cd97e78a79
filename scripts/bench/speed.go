package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"

	"github.com/mdz/mdz/internal/cli/stats/svg"
)

// An outcome is what one compressor did on the text.
type outcome struct {
	name    string
	percent float64
	// speeds holds the compression and decompression speeds, in MB of text a second.
	speeds [2]float64
}

func (b *bench) speed() error {
	printHeader("Speed on "+filepath.Base(b.text), "Program", "Size, %", "Compress, MB/s", "Decompress to the null device, MB/s", "Its CPU time, ms")
	var outcomes []outcome
	for _, compressor := range b.available(compressors) {
		file, err := b.packed(compressor, b.text)
		if err != nil {
			return err
		}
		o := outcome{name: label(compressor), percent: percent(file, b.text)}
		var lastCPU time.Duration
		for i, c := range []command{packer(compressor, b.text), unpacker(compressor, file)} {
			results, err := b.race(c)
			if err != nil {
				return err
			}
			o.speeds[i] = float64(size(b.text)) / 1e6 / results[0].time.Seconds()
			lastCPU = results[0].cpu
		}
		printRow(compressor, twoPlaces(o.percent), fmt.Sprintf("%.1f", o.speeds[0]), fmt.Sprintf("%.0f", o.speeds[1]), milliseconds(lastCPU))
		outcomes = append(outcomes, o)
	}
	if b.plot == "" {
		return nil
	}
	return write(b.plot, plot(filepath.Base(b.text), outcomes))
}

func plot(text string, outcomes []outcome) []byte {
	c := svg.New(940, 440)
	c.Text(svg.Point{X: 26, Y: 18}, svg.Start, svg.Ink, "Size against speed on "+text+". Lower and further right is better.")
	for i, direction := range []string{"Compression", "Decompression to the null device"} {
		low := svg.Point{X: math.Inf(1), Y: math.Inf(1)}
		var high svg.Point
		for _, o := range outcomes {
			low = svg.Point{X: min(low.X, o.speeds[i]/2), Y: min(low.Y, 10*math.Floor(o.percent/10))}
			high = svg.Point{X: max(high.X, o.speeds[i]*3), Y: max(high.Y, 5*math.Ceil(o.percent/5))}
		}
		chart := &svg.Chart{
			Corner: svg.Point{X: 50 + 460*float64(i), Y: 64}, Width: 410, Height: 325, Low: low, High: high,
			YStep: 5, XLabel: direction + ", MB of text a second", YLabel: "Size, % of the text",
		}
		c.Axes(chart)
		var dots []svg.Point
		var names []string
		for _, o := range outcomes {
			dots = append(dots, chart.At(o.speeds[i], o.percent))
			names = append(names, o.name)
		}
		drawDots(c, dots, names)
	}
	return c.Bytes()
}

func drawDots(c *svg.Canvas, dots []svg.Point, names []string) {
	var labels []svg.Point
	for i, at := range dots {
		colour := svg.Ink
		if strings.HasPrefix(names[i], "mdz") {
			colour = svg.Colour(1)
		}
		c.Dot(at, colour)
		place := placeLabel(at, dots, labels)
		c.Text(place, svg.Start, colour, names[i])
		labels = append(labels, place)
	}
}

// placeLabel returns where the label of a dot starts: to its right and clear of the earlier labels, or above it if another dot is there.
func placeLabel(at svg.Point, dots, labels []svg.Point) svg.Point {
	const gap, width, height = 7, 55, 12
	place := svg.Point{X: at.X + gap, Y: at.Y}
	for _, other := range dots {
		if other.X > at.X && other.X < place.X+width && math.Abs(other.Y-at.Y) < height/2+2 {
			return svg.Point{X: at.X - width/2, Y: at.Y - height - 1}
		}
	}
	for _, other := range labels {
		if math.Abs(other.X-place.X) < width && math.Abs(other.Y-place.Y) < height {
			place.Y = other.Y + math.Copysign(height+1, at.Y-other.Y)
		}
	}
	return place
}
