#pragma once

// The set-up that must come before and after the QApplication is made.

#include <string>

namespace ifelab {

/// Call this before. It chooses the platform and the OpenGL format. If Qt then finds no display, the program explains
/// that and exits.
void prepareForApplication();

/// Call this after. It sets the application's names, the theme and the locale of numbers. It returns why the views
/// cannot work here, or an empty string.
std::string prepareForWindows();

} // namespace ifelab
