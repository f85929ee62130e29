#pragma once

#include "ui/document/workspace.h"

#include <QWidget>

class QBoxLayout;
class QComboBox;

namespace ifelab {

/// Edits a method, its degree and its options, with controls that are made from the method table. The list marks the
/// methods that cannot solve the scene.
class MethodEditor : public QWidget {
    Q_OBJECT
public:
    /// The data role in which an item of the list says why its method cannot solve the scene.
    static constexpr int obstacleRole = Qt::UserRole + 1;

    /// The object names of its widgets begin with `prefix`.
    MethodEditor(Workspace& workspace, QString prefix);

    void present(const MethodChoice& choice);
    /// Moves the options into a menu, for where there is room for one row only. Returns the menu's button.
    QWidget* foldOptions();
    /// Leaves only the controls for these keys.
    void keepOnly(const std::vector<std::string>& keys);
    /// Connects the editor to the scene's own method.
    void editScene();

signals:
    void chosen(const ifelab::MethodChoice& choice, ifelab::Document::Gesture gesture = ifelab::Document::noGesture);

private:
    int dimension() const { return workspace_.scene().domain.dimension; }
    void markObstacles();
    bool keeps(const std::string& name) const;
    QWidget* makeOptionField(const Method& method, const Option& option);
    void makeOptionRows(const Method& method);
    void showOptions(const Method& method);
    void setOption(const std::string& name, const std::string& value, Document::Gesture gesture = Document::noGesture);

    Workspace& workspace_;
    QString prefix_;
    MethodChoice choice_;
    const Method* rowsFor_ = nullptr;
    QComboBox* name_;
    QComboBox* degree_;
    QBoxLayout* row_;
    QWidget* holder_ = this;
    QWidget* options_ = nullptr;
    std::optional<std::vector<std::string>> only_;
};

/// A method's description as markup: its idea, its bilinear form, its orders of convergence and its paper.
QString cardOf(const Method& method);

} // namespace ifelab
