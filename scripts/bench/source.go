package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A project is a tar file of source code, the tree that it holds, and some rare names in it.
type project struct {
	tar, tree string
	names     []string
}

// findProject returns nil, with a note, if the corpus has no source. It does its work once.
func (b *bench) findProject() (*project, error) {
	if b.project != nil {
		return b.project, nil
	}
	if b.source == "" {
		found, _ := filepath.Glob(filepath.Join(b.corpus, "source", "*.tar*")) // A bad pattern finds nothing.
		if len(found) == 0 {
			b.note("The corpus has no tar file of source code.")
			return nil, nil
		}
		b.source = found[0]
	}
	if !b.has("rg") {
		return nil, nil
	}
	tar, err := b.unpacked(b.source)
	if err != nil {
		return nil, err
	}
	p := &project{tar: tar, tree: b.tree}
	if p.tree == "" {
		p.tree = b.in("tree")
		if err := errors.Join(os.Mkdir(p.tree, 0o755), words("tar -xf", tar, "-C", p.tree).do()); err != nil {
			return nil, err
		}
	}
	if p.names, err = rareNames(p.tree); err != nil {
		return nil, err
	}
	b.project = p
	return p, nil
}

// rareNames returns the names of C functions that are in fewer than ten files, from evenly spaced places in the alphabet.
func rareNames(tree string) (names []string, err error) {
	const wanted, mostFiles = 5, 9
	defined, err := words("rg -oIN -tc -r $1", `^(?:static )?(?:int|void) ([a-z]\w+)\(`, tree).output()
	if err != nil {
		return nil, err
	}
	all := slices.Compact(slices.Sorted(strings.FieldsSeq(defined)))
	for i := range wanted {
		for _, name := range all[(2*i+1)*len(all)/(2*wanted):] {
			files, err := words("rg -il", name, tree).output()
			if err != nil {
				return nil, err
			}
			if strings.Count(files, "\n") <= mostFiles {
				names = append(names, name)
				break
			}
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s holds no rare name of a C function", tree)
	}
	return names, nil
}

// packedSlowly is packed for a compressor that takes minutes, which is run only on request.
func (b *bench) packedSlowly(compressor, text string) (string, error) {
	if !b.slow && size(b.packedPath(compressor, text)) == 0 {
		b.note("%s was left out; -slow runs it, and -cache keeps its file.", label(compressor))
		return "", nil
	}
	return b.packed(compressor, text)
}

// onTree sets a search of a compressed file against ripgrep on the tree.
func (p *project) onTree(flags, pattern, file string) contest {
	return against("grep "+flags+" "+code(pattern), words("mdz grep "+flags, pattern, file), "rg, tree", words("rg "+strings.TrimPrefix(flags, "-a"), pattern, p.tree))
}

// sourceTar measures the tar file as one text.
func (b *bench) sourceTar() error {
	p, err := b.findProject()
	if p == nil {
		return err
	}
	files, err := b.packedAll(p.tar, mdzDefault, zstdFast)
	if err != nil {
		return err
	}
	mdz := files[mdzDefault]
	if err := b.printSourceSizes(p, "mdz", mdz); err != nil {
		return err
	}
	contests := append(packingContests(p.tar, mdz, files[zstdFast]),
		against("compress --index", packer(mdzIndexed, p.tar), "mdz, no index", packer(mdzDefault, p.tar)))
	for _, name := range p.names {
		contests = append(contests, p.onTree("-a", name, mdz))
	}
	if err := b.printContests("Against peers on "+filepath.Base(p.tar), contests); err != nil {
		return err
	}
	packing, err := b.usageOf(packer(mdzDefault, p.tar))
	unpacking, unpackErr := b.usageOf(words("mdz -dc -T2", mdz))
	b.note("Peak memory is %d MiB to compress, and %d MiB to decompress.", packing.peakKiB/1024, unpacking.peakKiB/1024)
	return errors.Join(err, unpackErr)
}

// printSourceSizes sets one of mdz's files against the peers'.
func (b *bench) printSourceSizes(p *project, name, own string) error {
	zstd, err := b.packed(zstdFast, p.tar)
	xzFile, xzErr := b.packedSlowly(xz, p.tar)
	info, infoErr := inspect(own)
	if err := errors.Join(err, xzErr, infoErr); err != nil {
		return err
	}
	printHeader(fmt.Sprintf("Size of %s, %s MB", filepath.Base(p.tar), megabytes(p.tar)), "File", "MB", "Percent of the text", name+" as a ratio to it")
	row := func(name, file string) {
		if file != "" {
			printRow(name, megabytes(file), twoPlaces(percent(file, p.tar)), sizeRatio(own, file))
		}
	}
	row(name, own)
	row(label(zstdFast), zstd)
	row(label(xz), xzFile)
	if b.source != p.tar {
		row("The .tar.xz as it is published", b.source)
	}
	if info.IndexBytes > 0 {
		share := func(n int64) float64 { return 100 * float64(n) / float64(info.TextBytes) }
		b.note("The index is %.2f%% of the text, and the table of files %.2f%%.", share(info.IndexBytes), share(info.TableBytes))
	}
	return nil
}

// archiveOf makes the project's archive once, and returns it and the name of a C file from its middle.
func (b *bench) archiveOf(p *project) (archive, file string, err error) {
	archive = b.in("archive.tar.mdz")
	if size(archive) == 0 {
		if err := words("mdz archive create -T2", archive, "--from", p.tar).do(); err != nil {
			return "", "", err
		}
	}
	listing, err := words("mdz archive list", archive).output()
	sources := slices.DeleteFunc(strings.Split(listing, "\n"), func(name string) bool { return !strings.HasSuffix(name, ".c") })
	if len(sources) == 0 {
		return "", "", errors.Join(err, fmt.Errorf("%s holds no C file", p.tar))
	}
	return archive, sources[len(sources)/2], err
}

// archive measures the tar file with a table of its files and an index.
func (b *bench) archive() error {
	p, err := b.findProject()
	if p == nil {
		return err
	}
	archive, file, err := b.archiveOf(p)
	if err != nil {
		return err
	}
	pixzFile, pixzErr := b.packedSlowly(pixz, p.tar)
	minlzFile, minlzErr := b.packed(minlz, p.tar)
	if err := errors.Join(pixzErr, minlzErr, b.printSourceSizes(p, "mdz archive", archive)); err != nil {
		return err
	}
	if minlzFile != "" {
		b.note("MinLZ's file with search tables is %.2f%% of the text.", percent(minlzFile, p.tar))
	}

	var contests []contest
	for _, name := range p.names {
		exact := p.onTree("-n", name, archive)
		exact.peers = append(exact.peers, peer{"minlz search", words("minlz search", name).on(minlzFile)})
		contests = append(contests, exact, p.onTree("-in", name, archive))
	}
	contests = append(contests,
		p.onTree("-n", "[A-Z]{12}[0-9]{4}", archive),
		against("archive cat "+code(filepath.Base(file)), words("mdz archive cat", archive, file), "pixz -x", shell(`pixz -x "$1" <"$2"`, file).on(pixzFile)),
		against("archive list", words("mdz archive list", archive), "pixz -l", words("pixz -l").on(pixzFile)))
	return b.printContests("Against peers on the archive", contests)
}
