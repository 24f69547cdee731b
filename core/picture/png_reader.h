// Decodes any PNG to 16-bit grey with libpng, a row at a time.
#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/picture/resampler.h"

namespace terrace::picture {

inline constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1A\n";

// Copies a file's next bytes and returns their number, which is less than `size` only at its end.
using ReadBytes = std::function<size_t(void* into, size_t size)>;

struct GreyPicture {
  Resampler resampler;  // It has had every pixel.
  bool had_color = false;
  bool had_transparency = false;
};

// A failure's message is what to say after the file's name.
absl::StatusOr<GreyPicture> ReadPng(const ReadBytes& read);

}  // namespace terrace::picture
