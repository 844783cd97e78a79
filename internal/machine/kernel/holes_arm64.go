//go:build !purego

package kernel

import (
	"encoding/binary"
	"sync"
)

func findHoles(ends []End, text []byte, holes, fields []uint32) int {
	whole := len(ends) &^ 15
	if active < neon || whole == 0 {
		return findHolesPortable(ends, text, holes, fields)
	}
	n := keepMarksNEON(ends[:whole], holes, closingUp())
	n += keepMarksPortable(ends[whole:], holes[n:])
	splitHolesPortable(holes[:n], text, fields)
	return n
}

// closingUp has for each mask of eight 32-bit lanes the bytes of those that are set.
var closingUp = sync.OnceValue(func() *[256][32]byte {
	var orders [256][32]byte
	for mask, lanes := range setBits() {
		for i, lane := range lanes {
			binary.LittleEndian.PutUint32(orders[mask][4*i:], 0x03020100+0x04040404*uint32(lane))
		}
	}
	return &orders
})

//go:noescape
func keepMarksNEON(ends, marks []End, orders *[256][32]byte) int
