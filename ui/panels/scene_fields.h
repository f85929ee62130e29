#pragma once

#include "ui/panels/formula_field.h"

class QFormLayout;

namespace ifelab {

/// The field for a key of the scene that holds one text, such as "plus.beta", "mesh.n" or "domain.x".
FormulaField* makeSceneField(Workspace& workspace, const std::string& key);
/// Adds such a field to a form, beside its symbol.
FormulaField* addSceneField(Workspace& workspace, QFormLayout* form, const std::string& key);
/// A label for a row of a form.
QWidget* makeSymbol(const QString& markup);

/// A group of fields that is made when the scene first needs it, and shows while it does. It also stays while one of
/// its fields has the focus.
QWidget* makeFieldsWhile(Workspace& workspace, const std::vector<std::string>& keys,
                         const std::function<bool(const Scene&)>& isNeeded);

} // namespace ifelab
