package stats

import (
	"fmt"
	"math"
	"slices"

	"github.com/mdz/mdz/internal/stats/svg"
)

const (
	plotWidth  = 860
	plotLeft   = 90
	barSpacing = 22
	// The lengths of an unsuitable code would squash all the others.
	highestBits = 40
)

// Plot draws the excess of each scheme, and codeword length against rank.
func (r *Report) Plot(title string) []byte {
	chartTop := 110 + barSpacing*float64(len(r.Results))
	c := svg.New(plotWidth, chartTop+430)
	c.Text(svg.Point{X: 20, Y: 20}, svg.Start, svg.Ink,
		fmt.Sprintf("%s: %d tokens, vocabulary %d, entropy %.3f bits a token", title, r.Tokens, r.Vocabulary, r.Entropy))
	c.Text(svg.Point{X: plotLeft - 24, Y: 50}, svg.Start, svg.Ink, "Excess over the entropy")
	for i, result := range r.Results {
		y, width := 74+barSpacing*float64(i), 560*max(result.ExcessPercent, 0)/r.MaxExcess()
		c.Text(svg.Point{X: plotLeft - 6, Y: y}, svg.End, svg.Ink, result.Name)
		c.Box(svg.Point{X: plotLeft, Y: y - 8}, width, 16, svg.Colour(i))
		c.Text(svg.Point{X: plotLeft + width + 6, Y: y}, svg.Start, svg.Ink,
			fmt.Sprintf("%.1f%% (%.3f bits)", result.ExcessPercent, result.BitsPerToken))
	}
	r.plotLengths(c, chartTop)
	return c.Bytes()
}

func (r *Report) plotLengths(c *svg.Canvas, top float64) {
	curves, longest := [][]svg.Point{r.idealCurve()}, 4.0
	for _, result := range r.Results {
		curves = append(curves, r.staircase(result.steps))
	}
	for _, curve := range curves {
		if len(curve) > 0 {
			longest = max(longest, curve[len(curve)-1].Y)
		}
	}
	chart := &svg.Chart{
		Corner: svg.Point{X: plotLeft, Y: top}, Width: 620, Height: 370,
		Low: svg.Point{X: 1}, High: svg.Point{X: float64(max(r.Vocabulary+1, 10)), Y: min(4*math.Ceil(longest/4), highestBits)},
		YStep: 4, XLabel: "Rank", YLabel: "Codeword length in bits",
	}
	c.Axes(chart)
	// Backwards, so that the ideal lies on top.
	for i, curve := range slices.Backward(curves) {
		name, colour, width := "ideal, −log₂ p", svg.Ink, 2.5
		if i > 0 {
			name, colour, width = r.Results[i-1].Name, svg.Colour(i-1), 1.3
		}
		for j, p := range curve {
			curve[j] = chart.At(p.X, min(p.Y, highestBits))
		}
		c.Line(colour, width, curve...)
		y := top + 10 + 20*float64(i)
		c.Line(colour, width, svg.Point{X: 725, Y: y}, svg.Point{X: 745, Y: y})
		c.Text(svg.Point{X: 751, Y: y}, svg.Start, svg.Ink, name)
	}
}

func (r *Report) idealCurve() (curve []svg.Point) {
	for rank := 1; rank <= r.Vocabulary; rank += 1 + rank/50 {
		curve = append(curve, svg.Point{X: float64(rank), Y: r.idealBits(r.counts[rank-1])})
	}
	return curve
}

func (r *Report) staircase(steps []step) (curve []svg.Point) {
	rank, end := 1.0, float64(r.Vocabulary+1)
	for _, s := range steps {
		if next := min(rank+float64(s.count), end); next > rank {
			curve, rank = append(curve, svg.Point{X: rank, Y: float64(s.bits)}, svg.Point{X: next, Y: float64(s.bits)}), next
		}
	}
	return curve
}
