from robot.actions.buttons import is_button as is_button
