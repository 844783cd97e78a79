package repair

import (
	"crypto/subtle"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/parity"
)

// applyGuards returns the file with one burst undone in each guarded region where that is possible.
func applyGuards(c *cursor, report *Report) *view {
	out := &view{base: c.file}
	var done int64
	for at := c.find(parity.GuardMark, 0); at < c.size; at = c.find(parity.GuardMark, at+1) {
		label, ok := parity.ParseLabel(c.peek(at, parity.LabelBytes))
		// The guard's own section header lies between the region and the parity bytes.
		regionEnd := at - parity.Columns - container.HeaderBytes
		start := regionEnd - label.RegionBytes
		if !ok || start < done || label.RegionBytes+parity.Columns > c.allowance {
			continue
		}
		c.allowance -= label.RegionBytes + parity.Columns
		var guard parity.Guard
		for from := start; from < regionEnd; from += windowBytes {
			guard.Add(c.peek(from, min(windowBytes, regionEnd-from)))
		}
		guard.Add(c.peek(at-parity.Columns, parity.Columns))
		offset, difference := guard.Burst(label)
		if damaged := c.peek(start+int64(offset), min(int64(len(difference)), label.RegionBytes-int64(offset))); len(damaged) > 0 {
			out.keep(done, start+int64(offset))
			out.insert(difference[:subtle.XORBytes(difference, difference, damaged)])
			done = start + int64(offset+len(damaged))
			report.Repairs++
		}
	}
	out.keep(done, c.size)
	return out
}
