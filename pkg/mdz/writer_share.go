package mdz

import "github.com/mdz/mdz/internal/segment"

func (z *Writer) adopt(plan segment.PackingPlan) {
	z.plan = plan
	z.out.StripeBytes = plan.StripeBytes
	z.text.segmentBytes = plan.TextBytes
	z.spare.segmentBytes = plan.TextBytes
}

// claim asks for a share of the limit when the text turns out to be long. Short ones take too little to count.
func (z *Writer) claim() {
	if z.text.isAtLastStep() {
		z.replan()
	}
}

// replan follows the other Writers as they come and go.
func (z *Writer) replan() {
	if z.share != nil {
		z.adopt(z.share.Plan())
	}
}

// rest lets go of the buffers between files, if others may need the room.
func (z *Writer) rest() {
	if z.share == nil || !z.share.Rest() {
		return
	}
	z.text.bytes = nil
	z.spare.bytes = nil
	z.out.ReleaseStripe()
	z.adopt(z.budget.PlanPacking(z.settings.parity))
}

func (z *Writer) encode(text []byte) error {
	if z.share != nil {
		return z.share.Encode(text, z.packedBytes, z.writeSegment)
	}
	z.encoder.Room = z.plan.Room(len(text), z.packedBytes)
	return z.encoder.Encode(text, z.writeSegment)
}
