package mdz

import "sync"

// A progress tells the caller's callbacks, either of which may be nil, how far the packing of a text has come.
type progress struct {
	coarse, fine func(textBytes int64)

	// Two methods may be tried at once, and both report.
	mu                         sync.Mutex
	textBytes, written, passed int64
}

// start begins a text, which may become several segments.
func (p *progress) start(textBytes int64) {
	p.textBytes = textBytes
	p.written = 0
	p.passed = 0
}

// estimate hears how much of the work on the text is done.
func (p *progress) estimate(thousandths int) {
	p.advance(p.textBytes * int64(thousandths) / 1000)
}

// finish hears that a segment is written.
func (p *progress) finish(textBytes int64) {
	p.written += textBytes
	if p.fine != nil {
		p.advance(p.written)
	}
	if p.coarse != nil {
		p.coarse(textBytes)
	}
}

// advance never goes back, although an estimate does when the method changes.
func (p *progress) advance(to int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if to > p.passed {
		p.fine(to - p.passed)
		p.passed = to
	}
}
