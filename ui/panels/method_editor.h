#pragma once

#include "ui/document/workspace.h"

#include <QWidget>

class QBoxLayout;
class QComboBox;

namespace ifelab {

/// The method, its degree and its options, all from the method table. Methods that cannot take the scene say so in the
/// list, before they are chosen.
class MethodEditor : public QWidget {
    Q_OBJECT
public:
    /// Of an item of the list of methods: why it cannot take the scene.
    static constexpr int obstacleRole = Qt::UserRole + 1;

    /// `prefix` begins the names of its parts.
    MethodEditor(Workspace& workspace, QString prefix);

    void present(const MethodChoice& choice);
    /// Moves the options into a menu, for where there is room for one row only. Returns the menu's button.
    QWidget* foldOptions();
    /// Leaves only the controls for these keys.
    void keepOnly(const std::vector<std::string>& keys);
    /// Makes it show and edit the scene's own method.
    void editScene();

signals:
    void chosen(const ifelab::MethodChoice& choice, ifelab::Document::Gesture gesture = ifelab::Document::newGesture());

private:
    int dimension() const { return workspace_.scene().domain.dimension; }
    void markObstacles();
    bool keeps(const std::string& name) const;
    QWidget* makeOptionField(const Method& method, const Option& option);
    void makeOptionRows(const Method& method);
    void showOptions(const Method& method);
    void setOption(const std::string& name, const std::string& value,
                   Document::Gesture gesture = Document::newGesture());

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

/// The idea, the form, the orders and the paper, as markup.
QString cardOf(const Method& method);

} // namespace ifelab
