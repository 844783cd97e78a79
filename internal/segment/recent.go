package segment

import "slices"

// recentBlocks holds the blocks that were last asked for singly, the latest first. Short reads are likely
// to want one again, and a few readers may be going through the same segment.
type recentBlocks [4]recentBlock

type recentBlock struct {
	index int
	// Text is empty while the place is unused.
	Excerpt
}

// Block returns the text of block i, which is valid until the segment's next task.
func (s *Segment) Block(i int) (Excerpt, error) {
	recent := s.recent[:]
	at := slices.IndexFunc(recent, func(b recentBlock) bool { return b.index == i && len(b.Text) > 0 })
	if at < 0 {
		at = len(recent) - 1
		if len(recent[at].Text) > 0 {
			s.Model.Expect(len(s.Blocks)) // Whoever has read this many blocks singly is likely to go on.
		}
		if err := s.replace(&recent[at], i); err != nil {
			return Excerpt{}, err
		}
	}
	found := recent[at]
	copy(recent[1:], recent[:at])
	recent[0] = found
	return found.Excerpt, nil
}

// replace puts block i in the place of another. It trades buffers with the batch, which spares a copy.
func (s *Segment) replace(place *recentBlock, i int) error {
	return s.Run(Task{From: i, To: i + 1, Deliver: func(slot int, excerpts []Excerpt) error {
		if len(excerpts) > 0 {
			s.batches[slot].text = place.Text
			*place = recentBlock{i, excerpts[0]}
		}
		return nil
	}})
}
