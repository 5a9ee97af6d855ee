"""R's `cv.glm`."""
