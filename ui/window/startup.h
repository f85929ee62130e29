#pragma once

// What must happen round the making of the QApplication.

#include <string>

namespace ifelab {

/// Before it. Chooses the platform and the OpenGL format. If Qt then finds no display, the program explains and exits.
void prepareForApplication();

/// After it. Sets the names, the theme and the locale of numbers. Returns why the views cannot work here, or nothing.
std::string prepareForWindows();

} // namespace ifelab
