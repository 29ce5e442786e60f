"""What each action does. Every door calls `robot.effects.perform.perform`."""
