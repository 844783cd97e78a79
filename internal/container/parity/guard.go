// Package parity computes the format's two kinds of redundancy, and repairs with them.
//
// A guard is a small fixed cost that undoes one burst of up to 4 KiB. A stripe
// has Reed-Solomon parity of a chosen share, which undoes many or long bursts.
// Both follow the bytes that they protect, and carry a mark that a scan can find.
package parity

import (
	"crypto/subtle"
	"encoding/binary"
	"slices"

	"github.com/mdz/mdz/internal/container/checksum"
)

const (
	// MaxBurst is the longest burst that a guard undoes.
	MaxBurst = 4096
	// A burst leaves at least gap columns untouched, which shows where it starts.
	gap = 16
	// Columns is the number of parity bytes in a guard.
	Columns = MaxBurst + gap

	// GuardMark starts a guard's label.
	GuardMark = "\xf9GRD"
	// LabelBytes is the size of a guard's label.
	LabelBytes = 16
	// GuardBytes is the size of a guard: its parity bytes and then its label.
	GuardBytes = Columns + LabelBytes
)

// A Guard reads bytes as rows of Columns bytes, and keeps the exclusive or of each column.
type Guard struct {
	columns [Columns]byte
	length  int
	sum     uint32
}

// Add extends the protected region.
func (g *Guard) Add(data []byte) {
	g.sum = checksum.Update(g.sum, data)
	for len(data) > 0 {
		columns := g.columns[g.length%Columns:]
		n := subtle.XORBytes(columns, columns, data)
		g.length += n
		data = data[n:]
	}
}

// Len returns the size of the region.
func (g *Guard) Len() int { return g.length }

// Append appends the guard for the region. Its parity bytes carry on the
// region's last row, so that a burst across the two is undone like any other.
func (g *Guard) Append(out []byte) []byte {
	start := len(out)
	next := g.length % Columns
	out = append(out, g.columns[next:]...)
	out = append(out, g.columns[:next]...)
	sum := checksum.Update(g.sum, out[start:])
	out = append(out, GuardMark...)
	out = binary.LittleEndian.AppendUint32(out, uint32(g.length))
	out = binary.LittleEndian.AppendUint32(out, sum)
	return binary.LittleEndian.AppendUint32(out, checksum.Of(out[start+Columns:]))
}

// A Label describes a guarded region.
type Label struct {
	RegionBytes int64
	sum         uint32 // of the region and the parity bytes
}

// ParseLabel reports whether data starts with an undamaged label.
func ParseLabel(data []byte) (Label, bool) {
	if len(data) < LabelBytes || string(data[:len(GuardMark)]) != GuardMark || !Intact(data[:LabelBytes]) {
		return Label{}, false
	}
	return Label{
		RegionBytes: int64(binary.LittleEndian.Uint32(data[4:])),
		sum:         binary.LittleEndian.Uint32(data[8:]),
	}, true
}

// A Burst is damage. Xoring the difference in at the offset undoes it.
type Burst struct {
	Offset     int
	Difference []byte
	// Tries counts the starts that were tried to find it.
	Tries int
}

// Explain takes what was added for a region and its parity bytes, and finds the one burst that
// makes them differ from the label. Without damage the burst is empty, and with too much there is none.
//
// The columns' sums are the burst's difference, wrapped around a circle. So the burst starts
// after a run of at least gap zeros. It may have such runs of its own, so each is tried.
func (g *Guard) Explain(label Label) (Burst, bool) {
	if g.sum == label.sum {
		return Burst{}, true
	}
	twice := slices.Concat(g.columns[:], g.columns[:])
	zeros, tries := 0, 0
	for i, b := range twice {
		if b == 0 {
			zeros++
			continue
		}
		if i >= Columns && zeros >= gap {
			tries++
			column := i - Columns
			difference := twice[column : i-zeros]
			if offset, ok := g.findRow(column, difference, g.sum^label.sum); ok {
				return Burst{Offset: offset, Difference: difference, Tries: tries}, true
			}
		}
		zeros = 0
	}
	return Burst{}, false
}

// findRow tries the difference in each row, from the last, against the checksum's change.
func (g *Guard) findRow(column int, difference []byte, want uint32) (offset int, ok bool) {
	room := g.length - len(difference) - column
	if room < 0 {
		return 0, false
	}
	change := checksum.Multiply(checksum.Change(difference), checksum.Shift(room%Columns))
	row := checksum.Shift(Columns)
	for offset = column + room - room%Columns; offset >= 0; offset -= Columns {
		if change == want {
			return offset, true
		}
		change = checksum.Multiply(change, row)
	}
	return 0, false
}
