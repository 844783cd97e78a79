package words

import (
	"math"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/number"
)

// chooseNumbers returns the plan for the segment's numbers. What a plan saves depends on the copies
// that its marks make and break, which no estimate foresees well. So a sample is packed with each, and with none.
// For records it is also packed without copies. If that is smaller the call is close, since copies gain more from a whole text.
func (p *packer) chooseNumbers() (_ *number.Plan, closeCall bool) {
	job := &p.job
	var plans []*number.Plan
	if p.plan.rules.Pieces {
		plans = number.NewPlans(p.scratch, p.plan.texts, p.plan.rules, job.Workers, p.plan.numbersSave)
	}
	if len(plans) == 0 {
		return new(number.Plan), false
	}
	if p.plan.textBytes < bulkBytes {
		plans = append(plans, bolderPlans(plans)...)
	}
	plans = append(plans, new(number.Plan))
	p.scratch.Reset()
	sample := p.trialText()
	isWhole := len(sample) == p.plan.textBytes
	sizes := make([]int, len(plans), len(plans)+1)
	if plans[0].InRecords() && p.plan.uses.has(usesCopies) && !isWhole {
		sizes = append(sizes, 0)
	}
	arenas := make([]*arena.Arena, job.Workers)
	parallel.For(job.Workers, len(sizes), func(worker, i int) {
		if arenas[worker] == nil {
			arenas[worker] = p.scratch.Inner()
		}
		arenas[worker].Reset()
		if i < len(plans) {
			sizes[i] = p.try(arenas[worker], plans[i], p.plan.uses, sample)
		} else {
			sizes[i] = p.try(arenas[worker], plans[0], p.plan.uses&^usesCopies, sample)
		}
	})
	least := slices.Min(sizes[:len(plans)])
	closeCall = len(sizes) > len(plans) && sizes[len(plans)] < least
	return plans[slices.Index(sizes, least)], closeCall
}

func bolderPlans(plans []*number.Plan) (bolder []*number.Plan) {
	for _, plan := range plans {
		if b := plan.Bolder(); b != nil {
			bolder = append(bolder, b)
		}
	}
	return bolder
}

// trialText returns pieces from all over the segment, or all of a short one.
func (p *packer) trialText() []byte {
	size := min(p.plan.textBytes/p.plan.trialParts, p.plan.copyBlockBytes, mostTrialBytes)
	pieces := p.plan.texts
	if size >= leastTrialBytes {
		pieces = method.Spread(pieces, trialPieceBytes, size/trialPieceBytes)
	} else {
		size = p.plan.textBytes
	}
	sample := arena.Dirty[byte](p.scratch, size)[:0]
	for _, piece := range pieces {
		sample = append(arena.Grow(p.scratch, sample, len(piece)), piece...)
	}
	return sample
}

// try returns what the sample costs with a plan for numbers and with those parts of the method.
func (p *packer) try(a *arena.Arena, numbers *number.Plan, parts uses, sample []byte) int {
	trial := &packer{
		job:     method.Job{Level: trialLevel, Workers: 1, Arena: a},
		plan:    plan{effort: efforts[trialLevel], uses: parts, rules: p.plan.rules, textBytes: len(sample)},
		scratch: a.Inner(),
		texts:   [][]byte{sample},
		numbers: numbers,
		buffers: make([][]byte, 1),
	}
	if !parts.has(usesCopies) {
		trial.plan.phrases = efforts[min(p.job.Level, method.DefaultLevel)].phrases
	}
	model, err := trial.model()
	if err != nil {
		return math.MaxInt
	}
	shares := 1
	if len(sample) < p.plan.textBytes {
		shares = max(2, p.plan.textBytes/len(sample)/samplesPerShare)
	}
	return len(trial.block(0, 0)) + len(model)/shares
}
