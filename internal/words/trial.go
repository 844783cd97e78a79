package words

import (
	"math"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/number"
)

const (
	// A trial's text is made of pieces from all over the segment. A shorter one would mislead.
	trialPieceBytes = 16 << 10
	leastTrialBytes = 64 << 10
	mostTrialBytes  = 1 << 20
	trialLevel      = 2
)

// chooseNumbers returns the plan for the segment's numbers. What a plan saves depends on the copies
// that its marks make and break, which no estimate foresees well. So a sample is packed with each, and with none.
func (p *packer) chooseNumbers() *number.Plan {
	job := &p.job
	var plans []*number.Plan
	if p.plan.rules.Pieces {
		plans = number.NewPlans(p.scratch, p.texts, p.plan.rules, job.Workers, p.plan.numbersSave)
	}
	plans = append(plans, new(number.Plan))
	if len(plans) == 1 {
		return plans[0]
	}
	p.scratch.Reset()
	sample := p.trialText()
	if sample == nil {
		return plans[0]
	}
	sizes := make([]int, len(plans))
	arenas := make([]*arena.Arena, job.Workers)
	parallel.For(job.Workers, len(plans), func(worker, i int) {
		if arenas[worker] == nil {
			arenas[worker] = p.scratch.Inner()
		}
		arenas[worker].Reset()
		sizes[i] = p.try(arenas[worker], plans[i], sample)
	})
	return plans[slices.Index(sizes, slices.Min(sizes))]
}

// trialText returns nil if the segment is too short for a trial.
func (p *packer) trialText() []byte {
	pieces := number.NewPieces(p.texts, trialPieceBytes)
	size := min(pieces.Bytes/p.plan.trialParts, p.plan.copyBlockBytes, mostTrialBytes)
	if size < leastTrialBytes {
		return nil
	}
	sample := arena.Dirty[byte](p.scratch, size)[:0]
	for _, piece := range pieces.Spread(size / trialPieceBytes) {
		sample = append(sample, piece...)
	}
	return sample
}

// try returns what the sample costs with a plan. Its model counts half, since the whole text will share much of that.
func (p *packer) try(a *arena.Arena, numbers *number.Plan, sample []byte) int {
	trial := &packer{
		job:     method.Job{Level: trialLevel, Workers: 1, Arena: a},
		plan:    p.plan,
		scratch: a.Inner(),
		texts:   [][]byte{sample},
		numbers: numbers,
		buffers: make([][]byte, 1),
	}
	trial.plan.effort = efforts[trialLevel]
	model, err := trial.model()
	if err != nil {
		return math.MaxInt
	}
	return len(trial.block(0, 0)) + len(model)/2
}
