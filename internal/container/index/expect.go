package index

// A page costs a far-away index a request, and waiting for one a round trip. So it is asked in two rounds: for the
// pages of each literal's first few grams, which rule out most segments, and then for all the others.
const firstGrams = 3

// An expecter is a stored index that is far away.
type expecter interface {
	// Expect says that these bytes will soon be read.
	Expect(offset, length int64)
}

// expect announces the pages of up to that many grams of each literal.
func (f *Finder) expect(most int) {
	far, ok := f.index.stored.(expecter)
	if !ok {
		return
	}
	for _, n := range f.query.needs {
		for _, c := range n {
			for _, grams := range c.literals {
				for _, g := range grams[:min(len(grams), most)] {
					f.places[f.index.pageOf(g)].isExpected = true
				}
			}
		}
	}
	for page := range f.places {
		if f.places[page].isExpected {
			far.Expect(int64(f.index.pageOffset(page)), int64(f.index.pageBytes+sumBytes))
		}
	}
}
