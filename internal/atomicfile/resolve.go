package atomicfile

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
)

// Resolve returns the path that Write would write, with no symbolic links, and whether
// that is the process's standard output. Its folder must exist.
func Resolve(path string) (resolved string, standardOutput bool, err error) {
	resolved, descriptor, err := resolve(path)
	return resolved, descriptor == 1, err
}

var descriptorName = regexp.MustCompile(fmt.Sprintf(`^/(?:dev|proc/%d(?:/task/\d+)?)/fd/(\d+)$`, os.Getpid()))

// resolve follows links, also to a file that does not exist yet. It stops at the name of a
// descriptor, and returns its number, or else −1.
func resolve(path string) (resolved string, descriptor int, err error) {
	const mostLinks = 40
	resolved = path
	for range mostLinks {
		// Joining paths before their links are followed would take .. the wrong way.
		folder, name := filepath.Split(resolved)
		if folder, err = filepath.EvalSymlinks(folder + "."); err != nil {
			return "", -1, fmt.Errorf("cannot write %s: %w", path, err)
		}
		resolved = filepath.Join(folder, name)
		if match := descriptorName.FindStringSubmatch(resolved); match != nil {
			descriptor, err = strconv.Atoi(match[1])
			return resolved, descriptor, err
		}
		target, notLink := os.Readlink(resolved)
		if notLink != nil {
			return resolved, -1, nil
		}
		if resolved = target; !filepath.IsAbs(target) {
			resolved = folder + string(filepath.Separator) + target
		}
	}
	return "", -1, fmt.Errorf("cannot write %s: its symbolic links form a loop", path)
}
