"""What the plug-ins for PyCBC and bilby share."""
