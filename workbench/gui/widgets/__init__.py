"""Controls, forms and dialogs that know nothing of the open inspection."""
