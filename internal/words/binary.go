package words

import "github.com/mdz/mdz/internal/method"

const (
	// Text is judged in strides, each by a probe at its start.
	strideBytes = 4 << 10
	probeBytes  = 128
	// A shorter run of binary strides stays among the words, where it costs less than the blocks that it would cut.
	fewestStrides = 4
)

// A stretch is a part of a segment that is all text or all binary.
type stretch struct {
	text   []byte
	binary bool
}

// setBinaryApart finds the long runs of binary data in text, such as a picture in a tar file. At least one stretch is text.
func setBinaryApart(text []byte) (stretches []stretch) {
	isBinary := func(at int) bool { return at+probeBytes <= len(text) && method.LooksBinary(text[at:at+probeBytes]) }
	done := 0
	// A run that is long enough cannot lie between two of these probes.
	for at := 0; at < len(text); at += fewestStrides * strideBytes {
		if !isBinary(at) {
			continue
		}
		start, end := at, at+strideBytes
		for start-strideBytes >= done && isBinary(start-strideBytes) {
			start -= strideBytes
		}
		for isBinary(end) {
			end += strideBytes
		}
		if end-start < fewestStrides*strideBytes {
			continue
		}
		at = end
		end = min(end, len(text))
		if start > done {
			stretches = append(stretches, stretch{text: text[done:start]})
		}
		stretches = append(stretches, stretch{text: text[start:end], binary: true})
		done = end
	}
	if done < len(text) {
		stretches = append(stretches, stretch{text: text[done:]})
	}
	if len(stretches) == 1 {
		stretches[0].binary = false
	}
	return stretches
}
