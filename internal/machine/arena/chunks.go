//go:build !purego

package arena

import (
	"slices"
	"sync"
	"unsafe"
)

const (
	cacheLine = 64
	hugePage  = 2 << 20
	// Below hugeFrom bytes, clearing a huge page costs more than it saves.
	hugeFrom = 256 << 10
	minChunk = 64 << 10
	maxChunk = 16 << 20
)

// An Arena is safe for concurrent use. The zero Arena is ready.
type Arena struct {
	mu       sync.Mutex
	chunks   []chunk
	expected int
}

type chunk struct {
	memory []byte
	used   int
}

// Expect tells the arena that about size bytes will be needed, so that it takes them in one piece.
func (a *Arena) Expect(size int) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.expected = size
}

// Reset ends the life of every array. Memory that went unused since the last reset is let go.
func (a *Arena) Reset() {
	a.chunks = slices.DeleteFunc(a.chunks, func(c chunk) bool { return c.used == 0 })
	for i := range a.chunks {
		a.chunks[i].used = 0
	}
}

// Dirty is Make without the zeroing, for arrays that are written before they are read.
func Dirty[T Plain](a *Arena, n int) []T {
	var element T
	memory := a.take(n * int(unsafe.Sizeof(element)))
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), n)
}

func (a *Arena) take(size int) []byte {
	size = size&^(cacheLine-1) + cacheLine
	a.mu.Lock()
	defer a.mu.Unlock()
	total := 0
	for i := range a.chunks {
		c := &a.chunks[i]
		if len(c.memory)-c.used >= size {
			c.used += size
			return c.memory[c.used-size : c.used]
		}
		total += len(c.memory)
	}
	memory := allocate(max(size+size/8, min(max(total, a.expected, minChunk), maxChunk)))
	a.chunks = append(a.chunks, chunk{memory, size})
	return memory[:size]
}

func allocate(size int) []byte {
	if size < hugeFrom {
		return aligned(size, cacheLine)
	}
	memory := aligned((size+hugePage-1)&^(hugePage-1), hugePage)
	adviseHugePages(memory)
	return memory
}

func aligned(size, boundary int) []byte {
	memory := make([]byte, size+boundary)
	skip := int(-uintptr(unsafe.Pointer(&memory[0])) & uintptr(boundary-1))
	return memory[skip : skip+size]
}
