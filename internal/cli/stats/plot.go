package stats

import (
	"fmt"
	"math"

	"github.com/mdz/mdz/internal/cli/stats/svg"
)

const (
	plotWidth = 860
	margin    = 20

	barsTop    = 74
	barsLeft   = 90
	barSpacing = 22
	longestBar = 560

	// Each scheme has a chart of its own, since their lengths lie too close to tell apart in one.
	chartsInARow = 3
	chartWidth   = 225
	chartHeight  = 160
	chartStepX   = 275
	chartStepY   = 230

	// The lengths of an unsuitable code would squash all the others.
	highestBits = 40
	bitsStep    = 8
)

// Plot draws the excess of each scheme, and codeword length against rank.
func (r *Report) Plot(title string) []byte {
	chartsTop := barsTop + 20 + barSpacing*float64(len(r.Results))
	rows := (len(r.Results) + chartsInARow - 1) / chartsInARow
	c := svg.New(plotWidth, chartsTop+margin+chartStepY*float64(rows))
	c.Text(svg.Point{X: margin, Y: margin}, svg.Start, svg.Ink,
		fmt.Sprintf("%s: %d tokens, vocabulary %d, entropy %.3f bits a token", title, r.Tokens, r.Vocabulary, r.Entropy))
	r.plotExcess(c)
	r.plotLengths(c, chartsTop)
	return c.Bytes()
}

func (r *Report) plotExcess(c *svg.Canvas) {
	c.Text(svg.Point{X: margin, Y: barsTop - 24}, svg.Start, svg.Ink, "Excess over the entropy")
	for i, result := range r.Results {
		y := barsTop + barSpacing*float64(i)
		length := longestBar * max(result.ExcessPercent, 0) / r.MaxExcess()
		c.Text(svg.Point{X: barsLeft - 6, Y: y}, svg.End, svg.Ink, result.Name)
		c.Box(svg.Point{X: barsLeft, Y: y - 8}, length, 16, svg.Colour(i))
		c.Text(svg.Point{X: barsLeft + length + 6, Y: y}, svg.Start, svg.Ink,
			fmt.Sprintf("%.1f%% (%.3f bits)", result.ExcessPercent, result.BitsPerToken))
	}
}

// plotLengths gives all the charts the same axes, so that they can be compared by eye.
func (r *Report) plotLengths(c *svg.Canvas, top float64) {
	c.Text(svg.Point{X: margin, Y: top}, svg.Start, svg.Ink, "Codeword length in bits by rank, in colour, beside the ideal −log₂ p, in black")
	ideal := r.idealCurve()
	longest := lastY(ideal)
	for _, result := range r.Results {
		longest = max(longest, lastY(r.staircase(result.steps)))
	}
	chart := svg.Chart{
		Width: chartWidth, Height: chartHeight, YStep: bitsStep, XLabel: "Rank",
		Low:  svg.Point{X: 1},
		High: svg.Point{X: float64(max(r.Vocabulary+1, 10)), Y: min(bitsStep*math.Ceil(max(longest, 1)/bitsStep), highestBits)},
	}
	for i, result := range r.Results {
		row := i / chartsInARow
		column := i % chartsInARow
		chart.Corner = svg.Point{X: margin + 24 + chartStepX*float64(column), Y: top + 44 + chartStepY*float64(row)}
		chart.YLabel = result.Name
		c.Axes(&chart)
		c.Line(svg.Colour(i), 2.5, place(r.staircase(result.steps), &chart)...)
		c.Line(svg.Ink, 1, place(ideal, &chart)...)
	}
}

func lastY(curve []svg.Point) float64 {
	if len(curve) == 0 {
		return 0
	}
	return curve[len(curve)-1].Y
}

func place(curve []svg.Point, chart *svg.Chart) (positions []svg.Point) {
	for _, p := range curve {
		positions = append(positions, chart.At(p.X, min(p.Y, highestBits)))
	}
	return positions
}

// idealCurve takes ranks about 2% apart, which is as close as a logarithmic axis shows.
func (r *Report) idealCurve() (curve []svg.Point) {
	for rank := 1; rank <= r.Vocabulary; rank += 1 + rank/50 {
		curve = append(curve, svg.Point{X: float64(rank), Y: r.idealBits(r.counts[rank-1])})
	}
	return curve
}

func (r *Report) staircase(steps []step) (curve []svg.Point) {
	rank := 1.0
	for _, s := range steps {
		next := min(rank+float64(s.count), float64(r.Vocabulary+1))
		if next > rank {
			curve = append(curve, svg.Point{X: rank, Y: float64(s.bits)}, svg.Point{X: next, Y: float64(s.bits)})
			rank = next
		}
	}
	return curve
}
