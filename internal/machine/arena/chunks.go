//go:build !purego

package arena

import "unsafe"

const (
	cacheLine = 64
	hugePage  = 2 << 20
	// Below hugeFrom bytes, clearing a huge page costs more than it saves.
	hugeFrom = 256 << 10
	minChunk = 64 << 10
	maxChunk = 16 << 20
	// keptBytes stay through a reset even if unused, so that a short text between long ones costs nothing.
	keptBytes = 16 << 20
)

// A store is the chunks from which arrays are cut.
type store []chunk

type chunk struct {
	memory []byte
	used   int
	// needed says that the chunk was used since the last trim.
	needed bool
	// cost is the size of the allocation, of which some went on alignment.
	cost int
	// From fresh to hugeEnd lie the whole huge pages that were never handed out.
	fresh, hugeEnd int
}

func (s *store) rewind() (freed int64) {
	for i := range *s {
		(*s)[i].used = 0
	}
	return 0
}

func (s *store) trim() (freed int64) {
	kept := (*s)[:0]
	total := 0
	for _, c := range *s {
		if !c.needed && total+c.cost > keptBytes {
			freed += int64(c.cost)
			continue
		}
		total += c.cost
		c.needed = false
		kept = append(kept, c)
	}
	clear((*s)[len(kept):])
	*s = kept
	return freed
}

// Dirty is Make without the zeroing, for arrays that are written before they are read.
func Dirty[T Plain](a *Arena, n int) []T {
	var element T
	memory, freshPages := a.take(n * int(unsafe.Sizeof(element)))
	if len(freshPages) > 0 {
		makeHuge(freshPages)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), n)
}

// Buffer returns size bytes that belong to no arena.
func Buffer(size int) []byte {
	if size < hugePage {
		return make([]byte, size)
	}
	c := newChunk(roundUp(size, hugePage), hugePage)
	makeHuge(c.memory)
	return c.memory[:size:size]
}

// take returns size bytes, and the huge pages that they are the first to reach.
func (a *Arena) take(size int) (memory, freshPages []byte) {
	size = roundUp(size+1, cacheLine)
	a.mu.Lock()
	defer a.mu.Unlock()
	c := a.chunkWithRoom(size)
	memory = c.memory[c.used : c.used+size]
	c.used += size
	c.needed = true
	if reached := min(c.used, c.hugeEnd) - c.fresh; reached > 0 {
		freshPages = c.memory[c.fresh:][:roundUp(reached, hugePage)]
		c.fresh += len(freshPages)
	}
	return memory, freshPages
}

func (a *Arena) chunkWithRoom(size int) *chunk {
	total := 0
	for i := range a.store {
		c := &a.store[i]
		if len(c.memory)-c.used >= size {
			return c
		}
		total += len(c.memory)
	}
	// Doubling keeps the chunks few, and the extra eighth lets the next segment's array be a little larger.
	doubled := min(max(total, a.expected, minChunk), maxChunk)
	chunkSize, boundary := a.shape(size, max(size+size/8, doubled))
	a.charge(chunkSize + boundary)
	a.store = append(a.store, newChunk(chunkSize, boundary))
	return &a.store[len(a.store)-1]
}

// shape returns the size and alignment of a new chunk. Near a limit, speed gives way to thrift.
func (a *Arena) shape(needed, wanted int) (size, boundary int) {
	const spareChunks = 8
	whole := a.outermost()
	if whole.Thrifty || whole.limit > 0 && whole.limit-whole.Size() < spareChunks*int64(wanted+hugePage) {
		return max(needed, minChunk), cacheLine
	}
	if wanted < hugeFrom {
		return wanted, cacheLine
	}
	return roundUp(wanted, hugePage), hugePage
}

func newChunk(size, boundary int) chunk {
	memory := make([]byte, size+boundary)
	c := chunk{memory: memory[toBoundary(memory, boundary):][:size], cost: len(memory)}
	start := toBoundary(c.memory, hugePage)
	if pages := (size - start) / hugePage; pages > 0 {
		c.fresh = start
		c.hugeEnd = start + pages*hugePage
		markHuge(c.memory[c.fresh:c.hugeEnd])
	}
	return c
}

// toBoundary returns the distance from the start of memory to the next address that is a multiple of boundary.
func toBoundary(memory []byte, boundary int) int {
	return int(-uintptr(unsafe.Pointer(&memory[0])) & uintptr(boundary-1))
}

// roundUp takes a unit that is a power of two.
func roundUp(n, unit int) int { return (n + unit - 1) &^ (unit - 1) }
