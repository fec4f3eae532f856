"""What completes a layout that the user has not stated in full. Nothing here reads an instance."""
