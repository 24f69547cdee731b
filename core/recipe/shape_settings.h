// What a designer draws and paints, from a completed recipe to plain data.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "core/settings.h"
#include "terrace/v1/recipe.pb.h"

namespace terrace::recipe {

// Fails with INVALID_ARGUMENT unless there is exactly one outline. `name` starts the message.
absl::StatusOr<Shape> ToShape(const v1::Shape& message, const std::string& name);

// Fails with INVALID_ARGUMENT if the samples are too many, or not as many as the size says.
absl::StatusOr<HeightImage> ToHeightImage(const v1::HeightImage& message);

}  // namespace terrace::recipe
