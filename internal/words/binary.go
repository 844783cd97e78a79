package words

import "github.com/mdz/mdz/internal/segment/method"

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
	done := 0
	for at := 0; at+probeBytes <= len(text); at += strideBytes {
		end := at
		for end+probeBytes <= len(text) && method.LooksBinary(text[end:end+probeBytes]) {
			end += strideBytes
		}
		if end-at >= fewestStrides*strideBytes {
			end = min(end, len(text))
			if at > done {
				stretches = append(stretches, stretch{text: text[done:at]})
			}
			stretches = append(stretches, stretch{text: text[at:end], binary: true})
			done = end
		}
		at = end
	}
	if done < len(text) {
		stretches = append(stretches, stretch{text: text[done:]})
	}
	if len(stretches) == 1 {
		stretches[0].binary = false
	}
	return stretches
}
