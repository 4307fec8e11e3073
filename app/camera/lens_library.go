package camera

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"shadowfix/vision/lens"
	"shadowfix/vision/simcam"
)

// libraryFolder returns where the user's calibrations are, which serve every
// project. Each is a YAML file named for its camera and resolution.
func libraryFolder() (string, error) {
	config, err := os.UserConfigDir()
	return filepath.Join(config, "shadowfix", "lenses"), err
}

func libraryPrefix(name string) string { return url.QueryEscape(name) + "@" }

// libraryLenses returns the user's calibrations of the camera with this name.
func libraryLenses(name string) (all []lens.Camera, err error) {
	folder, err := libraryFolder()
	if err != nil {
		return nil, nil // a user with no home has none
	}
	entries, _ := os.ReadDir(folder) // nor does one who has not calibrated yet
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), libraryPrefix(name)) || filepath.Ext(e.Name()) != ".yml" {
			continue
		}
		c, err := lens.Load(filepath.Join(folder, e.Name()))
		if err != nil {
			return nil, fmt.Errorf("%w; delete that file, or calibrate again", err)
		}
		c.Name = name
		all = append(all, c)
	}
	return all, nil
}

// keepInLibrary stores a real camera's calibration for the user.
func keepInLibrary(c lens.Camera) error {
	if c.Name == simcam.Webcam().Camera.Name {
		return nil
	}
	folder, err := libraryFolder()
	if err == nil {
		err = os.MkdirAll(folder, 0o777)
	}
	if err != nil {
		return fmt.Errorf("keeping the calibration for other projects: %w", err)
	}
	return SaveLens(filepath.Join(folder, fmt.Sprintf("%s%dx%d.yml", libraryPrefix(c.Name), c.Width, c.Height)), c)
}
